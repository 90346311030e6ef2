#include "physics/response.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// The operators divide by an impedance; this reactance, in Ω, moves no digit of a result.
constexpr Complex vanishing_impedance{0.0, 1e-20};

bool is_bound(const Surface& surface, Complex square) {
  if (surface.sheet || !surface.is(MaterialKind::conductor)) return false;
  MaterialPtr last = surface.material;
  while (last->backing()) last = last->backing();
  return last->kind() == MaterialKind::dielectric && square.real() > last->permittivity()[2].real();
}

}  // namespace

int bound_surfaces(const Layout& layout, Complex square) {
  return static_cast<int>(std::ranges::count_if(
      layout.surfaces(), [square](const Surface& surface) { return is_bound(surface, square); }));
}

Response::Response(const Layout& layout, const Conditions& conditions, Complex square)
    : at(conditions), k0(vacuum_wavenumber(conditions.frequency)) {
  conductivity.reserve(layout.media().size());
  for (const Medium& medium : layout.media()) {
    const bool known = medium.alike < std::ssize(conductivity);
    conductivity.push_back(known ? conductivity[medium.alike] : conductivity_of(medium, at));
  }
  impedance.reserve(layout.surfaces().size());
  for (const Surface& surface : layout.surfaces()) {
    const bool known = surface.alike < std::ssize(impedance);
    const Complex value = known                       ? impedance[surface.alike]
                          : is_bound(surface, square) ? surface.material->bound_impedance(at)
                                                      : impedance_of(surface, at);
    impedance.push_back(surface.has_impedance() && value == 0.0 ? vanishing_impedance : value);
  }
}

std::array<Complex, 3> Response::permittivity(const Layout& layout, int medium) const {
  std::array<Complex, 3> values = field_permittivity(layout.media()[medium]);
  for (Complex& value : values) value -= imaginary_unit * conductivity[medium] * (eta0 / k0);
  return values;
}

DispersiveResponse::DispersiveResponse(const Layout& layout, const Conditions& conditions,
                                       Complex square)
    : Response(layout, conditions, square),
      below(layout, {conditions.frequency * (1 - step), conditions.temperature}, square),
      above(layout, {conditions.frequency * (1 + step), conditions.temperature}, square) {}

std::shared_ptr<const DispersiveResponse> Responses::for_wave(Complex square) {
  std::shared_ptr<const DispersiveResponse>& known = known_[bound_surfaces(layout_, square)];
  if (!known) known = std::make_shared<DispersiveResponse>(layout_, at_, square);
  return known;
}

}  // namespace cryoguide
