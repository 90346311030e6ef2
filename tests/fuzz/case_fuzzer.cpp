// A case that is accepted gives a resolved case that resolves to itself.
#include "io/case/case_loader.hpp"
#include "support/text.hpp"
#include "support/text_file.hpp"

#include "fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace cryoguide;
  const auto study = unless_refused([&] {
    const std::string text = decode_text(fuzz_text(bytes, size));
    if (lower_case(text).find("file") != std::string::npos) throw InputError("opens no files");
    return parse_study(text);
  });
  if (study) require(parse_study(study->resolved_case).resolved_case == study->resolved_case);
  return 0;
}
