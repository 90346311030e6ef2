#include "run/fit_run.hpp"

#include <algorithm>

#include "io/case/case_options.hpp"
#include "io/case/case_reader.hpp"
#include "io/case/circuit_loader.hpp"
#include "run/fit_ranks.hpp"
#include "support/ranks.hpp"
#include "support/text_file.hpp"

namespace cryoguide {
namespace {

std::unique_ptr<FitSubject> load_subject(const std::string& toml, const std::filesystem::path& file,
                                         const FitOptions& options, std::optional<int>& budget) {
  CaseEntry root = parse_case_root(toml, file.string());
  const FitRequest request = read_fit_request(root, options, file.parent_path());
  for (const std::filesystem::path& output : options.outputs) {
    std::error_code absent;
    const auto is_output = [&](const DataFile& it) { return equivalent(it.path, output, absent); };
    if (is_output({file, ""}) || std::ranges::any_of(request.data, is_output))
      throw InputError(output.string() + " is read by this fit, so it cannot be written");
  }
  budget = request.max_evaluations;
  if (describes_circuit(root))
    return circuit_subject(read_circuit(root, options.of_case, file.parent_path()), request);
  apply_options(options.of_case, root);
  return section_subject(std::move(root), request, file.parent_path());
}

}  // namespace

FitReport run_fit(MPI_Comm ranks, const std::filesystem::path& case_file, const FitOptions& options,
                  bool show_progress) {
  std::string toml;
  on_first_rank(ranks, [&] { toml = read_text_file(case_file); });
  broadcast_text(ranks, toml);
  std::unique_ptr<FitSubject> subject;
  std::optional<int> budget;
  together(ranks, [&] { subject = load_subject(toml, case_file, options, budget); });

  FitReport report;
  with_shared_model(ranks, *subject, show_progress, [&](FitModel& model) {
    const int count = static_cast<int>(subject->free.size());
    FitResult result =
        fit(model, subject->free, subject->measured, budget.value_or(usual_fit_budget(count)));
    result.warnings.insert(result.warnings.begin(), subject->warnings.begin(),
                           subject->warnings.end());
    Eigen::VectorXd values(count);
    for (int j = 0; j < count; ++j) values[j] = to_written_digits(result.parameters[j].value);
    report = report_fit(subject->free, subject->measured, result, subject->materials_at(values));
  });
  broadcast_value(ranks, report.converged);
  return report;
}

}  // namespace cryoguide
