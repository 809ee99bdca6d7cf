! Integrates exp(-Q) / sqrt(Q) over the plane with a generated table, for Q = 1.25 u^2 + 0.75 u v + 0.875 v^2.
!
!   stencil-weights --order 11 --form 1.25,0.375,0.875 --name rule -o rule.f90
!   gfortran rule.f90 plane_integral.f90 && ./a.out
program plane_integral
  use rule
  implicit none
  double precision, parameter :: h = 0.1d0, pi = acos(-1d0)
  double precision :: e, f, g, total
  integer :: i, j, k

  e = rule_forms(1, 1)
  f = rule_forms(2, 1)
  g = rule_forms(3, 1)
  total = 0
  do j = -80, 80
    do i = -80, 80
      if (i /= 0 .or. j /= 0) total = total + h**2 * exp(-q(i, j)) / sqrt(q(i, j))
    end do
  end do
  ! On a plane r^2 - Q is 0, so only the term m = 0 is left.
  do k = 1, rule_count
    if (rule_m(k) == 0) total = total + h * rule_weights(k, 1) * exp(-q(rule_mu(k), rule_nu(k)))
  end do
  print '(a, es10.3)', 'error:', abs(total - pi**1.5d0 / sqrt(e * g - f**2))

contains

  double precision function q(mu, nu)
    integer, intent(in) :: mu, nu
    q = h**2 * (e * mu**2 + 2 * f * mu * nu + g * nu**2)
  end function q

end program plane_integral
