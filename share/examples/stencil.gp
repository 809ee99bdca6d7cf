# Draws the weights of each term of one rule, on a logarithmic scale of their size.
#
#   stencil-weights --order 7 --form 1.25,0.375,0.875 -o weights.csv
#   gnuplot -c stencil.gp weights.csv stencil.png

# The names pass through variables, and a leading "./" keeps gnuplot from taking one for a command.
path(name) = name[1:1] eq '/' ? name : './' . name
table = path(ARG1)
set datafile separator comma
stats table using 'm':'mu' nooutput
terms = int(STATS_max_x) + 1
reach = STATS_max_y + 0.7
stats table using (column('weight') == 0 ? NaN : log10(abs(column('weight')))) nooutput

across = terms < 3 ? terms : 3
down = (terms + across - 1) / across
set terminal pngcairo size 420 * across, 370 * down noenhanced font 'sans,11'
set output path(ARG2)
set multiplot layout down, across title 'Size of each weight: discs are positive, and squares negative'
set size square
set xrange [-reach:reach]
set yrange [-reach:reach]
set xlabel 'mu'
set ylabel 'nu'
set cbrange [floor(STATS_min):ceil(STATS_max) + 0.01]
set format cb '1e%.0f'
set cbtics 2
set palette defined (0 '#440154', 1 '#31688e', 2 '#35b779', 3 '#fde725')
unset key
do for [m = 0:terms - 1] {
  set title sprintf('m = %d', m)
  plot for [sign = -1:1:2] table \
    using (column('m') == m && sign * column('weight') > 0 ? column('mu') : NaN):(column('nu')):(log10(abs(column('weight')) + 1e-300)) \
    with points pointtype (sign > 0 ? 7 : 5) pointsize 12 / reach palette
}
unset multiplot
