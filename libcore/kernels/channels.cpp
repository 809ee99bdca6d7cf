#include "kernels/channels.h"

namespace zq::kernels {
namespace {

void emit_charge(const Site&, const Components& strength, ChannelJets& jets) {
  jets[0].value += strength[0];
}

void emit_dipole(const Site& site, const Components& strength, ChannelJets& jets) {
  for (int c = 0; c < 3; ++c) jets[0].vector[c] += site.normal[c] * strength[0];
}

Components receive_value(const Site&, const ChannelJets& jets) { return {jets[0].value}; }
Components receive_gradient(const Site&, const ChannelJets& jets) { return jets[0].vector; }

Components receive_normal_slope(const Site& site, const ChannelJets& jets) {
  const Components& gradient = jets[0].vector;
  const Vec3& n = site.normal;
  return {n[0] * gradient[0] + n[1] * gradient[1] + n[2] * gradient[2]};
}

// The fourth channel has the sum over j of y_j times the sources of channel j.
void emit_stokeslet(const Site& site, const Components& force, ChannelJets& jets) {
  for (int j = 0; j < 3; ++j) {
    const Complex charge = force[j] / (2 * site.viscosity);
    jets[j].value += charge;
    jets[3].value += site.point[j] * charge;
  }
}

void emit_stresslet(const Site& site, const Components& strength, ChannelJets& jets) {
  for (int j = 0; j < 3; ++j) {
    for (int c = 0; c < 3; ++c) {
      const Complex dipole = 0.5 * (strength[j] * site.normal[c] + site.normal[j] * strength[c]);
      jets[j].vector[c] += dipole;
      jets[3].vector[c] += site.point[j] * dipole;
    }
  }
}

Components receive_velocity(const Site& site, const ChannelJets& jets) {
  Components velocity = jets[3].vector;
  for (int c = 0; c < 3; ++c) {
    velocity[c] += jets[c].value;
    for (int j = 0; j < 3; ++j) velocity[c] -= site.point[j] * jets[j].vector[c];
  }
  return velocity;
}

void emit_current(const Site&, const Components& current, ChannelJets& jets) {
  for (int c = 0; c < 3; ++c) jets[c].value += current[c];
}

// div S[J] is the potential of the dipoles -J.
void emit_current_and_charge(const Site& site, const Components& current, ChannelJets& jets) {
  emit_current(site, current, jets);
  for (int c = 0; c < 3; ++c) jets[3].vector[c] -= current[c];
}

Components receive_curl(const Site&, const ChannelJets& jets) {
  return {jets[2].vector[1] - jets[1].vector[2], jets[0].vector[2] - jets[2].vector[0],
          jets[1].vector[0] - jets[0].vector[1]};
}

Components receive_tangential_curl(const Site& site, const ChannelJets& jets) {
  return cross(site.normal, receive_curl(site, jets));
}

Components receive_tangential_electric(const Site& site, const ChannelJets& jets) {
  const Complex ik = Complex(0, 1) * site.wavenumber;
  Components field;
  for (int c = 0; c < 3; ++c) field[c] = ik * jets[c].value - jets[3].vector[c] / ik;
  return cross(site.normal, field);
}

void emit_boundary_field(const Site& site, const Components& field, ChannelJets& jets) {
  const Vec3& n = site.normal;
  const Components turned = cross(n, field);
  for (int c = 0; c < 3; ++c) {
    jets[c].vector[c] += n[0] * field[0] + n[1] * field[1] + n[2] * field[2];
    jets[c].vector[(c + 1) % 3] -= turned[(c + 2) % 3];
    jets[c].vector[(c + 2) % 3] += turned[(c + 1) % 3];
  }
}

Components receive_three_values(const Site&, const ChannelJets& jets) {
  return {jets[0].value, jets[1].value, jets[2].value};
}

}  // namespace

const Emitter kCharges{.channels = 1, .dipoles = false, .emit = emit_charge};
const Emitter kDipoles{.channels = 1, .dipoles = true, .emit = emit_dipole};
const Emitter kStokeslets{.channels = 4, .dipoles = false, .emit = emit_stokeslet, .moments = true};
const Emitter kStresslets{.channels = 4, .dipoles = true, .emit = emit_stresslet, .moments = true};
const Emitter kCurrents{.channels = 3, .dipoles = false, .emit = emit_current};
const Emitter kCurrentsAndCharges{.channels = 4, .dipoles = true, .emit = emit_current_and_charge};
const Emitter kBoundaryFields{.channels = 3, .dipoles = true, .emit = emit_boundary_field};

const Receiver kThreeValues{.gradients = false, .receive = receive_three_values};
const Receiver kValue{.gradients = false, .receive = receive_value};
const Receiver kNormalSlope{.gradients = true, .receive = receive_normal_slope};
const Receiver kGradient{.gradients = true, .receive = receive_gradient};
const Receiver kVelocity{.gradients = true, .receive = receive_velocity};
const Receiver kCurl{.gradients = true, .receive = receive_curl};
const Receiver kTangentialCurl{.gradients = true, .receive = receive_tangential_curl};
const Receiver kTangentialElectric{.gradients = true, .receive = receive_tangential_electric};

}  // namespace zq::kernels
