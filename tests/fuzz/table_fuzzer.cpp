// An impedance table that is accepted gives a finite Zs with Rs ≥ 0 between any two of its rows.
#include <cmath>

#include "io/case/impedance_file.hpp"
#include "materials/material_model.hpp"
#include "support/text_file.hpp"

#include "fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace cryoguide;
  const auto samples = unless_refused(
      [&] { return parse_impedance_table(decode_text(fuzz_text(bytes, size)), "table"); });
  if (!samples) return 0;
  const MaterialModel& model = material_model("impedance-table");
  const MaterialPtr table = model.make({"table", &model, {{"data", *samples}}}, nullptr);
  for (std::size_t i = 3; i < samples->size(); i += 3) {
    require((*samples)[i] > (*samples)[i - 3]);
    const Complex impedance = table->surface_impedance({((*samples)[i] + (*samples)[i - 3]) / 2});
    require(impedance.real() >= 0.0 && std::isfinite(std::abs(impedance)));
  }
  return 0;
}
