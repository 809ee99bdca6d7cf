#include "operators/body_data.h"

#include "correction/refined/integrand.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/patches/patch_fields.h"
#include "support/fields.h"

namespace zq {
namespace {

/// The area per parameter, which is the same on every grid, or its inverse.
std::vector<double> area_of(const Body& body, bool inverse) {
  const Grid& grid = body.grid();
  const double cell = grid.spacing[0] * (grid.dimension == 3 ? grid.spacing[1] : 1);
  std::vector<double> area = body.areas();
  for (double& value : area) value = inverse ? cell / value : value / cell;
  return area;
}

Field smooth_form(const Body& body, const Field& values, bool flux) {
  return flux ? weighted(values, area_of(body, false)) : values;
}

}  // namespace

BodyData::BodyData(const Body& body, const Field& values, bool flux,
                   std::optional<double> tolerance, bool tangential)
    : body_(body), values_(tangential ? tangential_part(body, values) : values), flux_(flux) {
  spectrum_ = spectrum_of(smooth_form(body, values_, flux), body.grid());
  if (!tolerance || spectrum_.lost() <= *tolerance) return;
  Spectrum other = spectrum_of(smooth_form(body, values, !flux), body.grid());
  if (other.lost() + other.aliased() > (spectrum_.lost() + spectrum_.aliased()) / 10) return;
  values_ = values;
  spectrum_ = std::move(other);
  flux_ = !flux;
  as_asked_ = false;
}

Field BodyData::on(const Body& other) const {
  if (body_.patches() != other.patches())
    return regraded(values_, *body_.patches(), *other.patches());
  if (other.grid().size() == body_.grid().size()) return values_;
  const Field values = resample(smooth_form(body_, values_, flux_), body_.grid(), other.grid());
  const Field field = flux_ ? weighted(values, area_of(other, true)) : values;
  return is_real(values_) ? real_part(field) : field;
}

Field BodyData::error() const {
  if (body_.patches()) return likely_local_error(*body_.patches(), values_);
  const Field error = likely_error(smooth_form(body_, values_, flux_), body_.grid(), spectrum_);
  return flux_ ? weighted(error, area_of(body_, true)) : error;
}

}  // namespace zq
