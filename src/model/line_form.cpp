#include "model/line_form.hpp"

#include <cmath>

#include "model/limits.hpp"
#include "support/error.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {

double LineRequest::conductor_thickness() const {
  const double film = conductor->thickness();
  const double thickness = given.number("conductor_thickness", std::isnan(film) ? 0.0 : film);
  if (thickness == 0.0 && conductor->kind() == MaterialKind::conductor && std::isnan(film)) {
    throw InputError("the conductor " + in_quotes(conductor->name()) +
                     " needs a thickness: give conductor_thickness, or use conductor = \"pec\"");
  }
  return thickness;
}

Region LineRequest::conductor_region(std::string name, Interval x, Interval y) const {
  const std::size_t treatment =
      index_of_name("treatment", given.text("treatment", "automatic"), treatment_names);
  return {conductor, x, y, static_cast<Treatment>(treatment), std::move(name)};
}

Region LineRequest::dielectric_region(std::string name, Interval x, Interval y) const {
  return checked_dielectric(dielectric, std::move(name), x, y);
}

const std::vector<LineForm>& line_forms() {
  static const std::vector<LineForm> forms = [] {
    std::vector<LineForm> all = guide_forms();
    for (LineForm& form : planar_forms()) all.push_back(std::move(form));
    return all;
  }();
  return forms;
}

ParameterSpec line_dimension(std::string name) {
  return required_quantity(std::move(name), box_size_bounds);
}

ParameterSpecs substrate_parameters(const std::string& thickness_name) {
  return {{"substrate", ParameterSpec::Type::material, true}, line_dimension(thickness_name)};
}

ParameterSpecs conductor_parameters(bool has_thickness) {
  ParameterSpecs specs{
      {"conductor", ParameterSpec::Type::material},
      {.name = "treatment", .type = ParameterSpec::Type::choice, .choices = treatment_names}};
  if (has_thickness) {
    specs.push_back(optional_quantity("conductor_thickness", {Dimension::length, 0.0, 0.1}));
  }
  return specs;
}

Region checked_dielectric(const MaterialPtr& material, std::string name, Interval x, Interval y) {
  if (material->kind() != MaterialKind::dielectric) {
    throw InputError("the " + name + " must be a dielectric, which " + in_quotes(material->name()) +
                     " is not");
  }
  return {material, x, y, Treatment::automatic, std::move(name)};
}

Interval centred(double length, double extent) {
  const double upper = without_round_off(0.5 * (extent + length));
  return {extent - upper, upper};  // the difference is exact, since upper ≥ extent / 2
}

void require_room(const std::string& what, double length, const std::string& where, double room) {
  if (length < room * (1.0 - edge_tolerance)) return;
  throw InputError(what + ", " + format_quantity(length, Dimension::length) +
                   ", must be less than " + where + ", " +
                   format_quantity(room, Dimension::length));
}

}  // namespace cryoguide
