// A guide or line as the subject of a fit: the columns of its modes, and S of a length of it.
#include <algorithm>
#include <map>

#include "io/case/case_reader.hpp"
#include "io/case/measured_data.hpp"
#include "junction/renormalization.hpp"
#include "model/section_builder.hpp"
#include "model/study_builder.hpp"
#include "model/variable.hpp"
#include "modes/mesh_cache.hpp"
#include "modes/preview.hpp"
#include "run/fit_subject.hpp"
#include "run/model_warnings.hpp"
#include "run/target_solver.hpp"
#include "support/text.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

// The meshes are refined to this share of the tolerance, so that they serve nearby values too.
constexpr double settled_margin = 0.7;

// Those that an experiment could give, and not those that tell of the solve.
std::vector<ResultColumn> measurable_columns(const Section& section) {
  Study study;
  study.series.emplace_back().section = section;
  std::vector<ResultColumn> columns = result_columns(study, Purpose::sweep);
  std::erase_if(columns, [](const ResultColumn& column) {
    const std::string& name = column.heading.name;
    return column.heading.kind != Column::Kind::number || name.ends_with("_error") ||
           name == "residual" || name == "singular_gap" || name.starts_with("solved_");
  });
  return columns;
}

// The case's frequencies are left empty if it gives none, and what it varies is set aside.
CaseDescription describe_for_fit(CaseEntry& root, const std::filesystem::path& folder) {
  CaseEntry& sweep = root.table("sweep");
  for (const char* key : {"vary", "solve_for", "target", "points"}) sweep.erase(key);
  const bool has_frequency =
      sweep.find("frequency") != nullptr || sweep.find("wavelength") != nullptr;
  if (!has_frequency) sweep.set(single_entry("frequency", "", "1 GHz"));
  CaseDescription description;
  description.section = read_section(root, read_materials(root, folder));
  description.solver = read_solver(root.at("solver"));
  read_sweep(root, {}, description);
  if (!has_frequency) description.frequencies.clear();
  if (description.section.guide.standards.size() > 1 || description.section.walls.all.size() > 1)
    root.refuse("a fit is of one guide with one wall, not a list; choose with --guide or --wall");
  return description;
}

ValueList as_value_list(const std::vector<double>& values) {
  ValueList list;
  for (const double value : values) {
    if (!std::isnan(value)) list.push_back({value, value});
  }
  return list;
}

class SectionSubject final : public FitSubject {
 public:
  SectionSubject(CaseDescription description, const FitRequest& request)
      : description_(std::move(description)), length_(request.length.value_or(not_applicable)) {
    const SectionDescription& described = description_.section;
    const std::vector<const StandardGuide*>& standards = described.guide.standards;
    const Section section = build_section(described, standards.empty() ? nullptr : standards[0],
                                          described.walls.all[0]);
    read_data(request, measurable_columns(section));
    choose_modes();
    for (const CaseEntry& entry : request.free) {
      if (equal_ignoring_case(trim(entry.text()), "length") && request.length) {
        add_free(entry, "length", fitted_length_bounds, SearchStart{length_, length_});
        variables_.emplace_back();
        continue;
      }
      const Variable& variable = variables_.emplace_back(
          entry.read([&](const std::string& name) { return find_variable(described, name); }));
      add_free(entry, variable.name, variable.bounds, variable.own(described, section));
    }
  }

  void settle(const Eigen::VectorXd& values) override {
    precedent_ = {};
    solve(values, true);
  }

  Prediction predict(const Eigen::VectorXd& values) override {
    const Solved solved = solve(values, false);
    const auto free_length = std::ranges::find(free, "length", &FreeParameter::name);
    const double length = free_length == free.end() ? length_ : values[free_length - free.begin()];
    Prediction prediction = blank_prediction();
    prediction.warnings = solved.warnings;
    for (int i = 0; i < std::ssize(measured.data); ++i) {
      const Datum& datum = measured.data[i];
      const MeasuredPoint& point = measured.points[datum.point];
      const ModeResult& row = solved.rows[datum.point];
      if (const auto& part = measured.quantities[datum.quantity].part) {
        const auto entry = [&](int error) {
          return scattering(row, length, point.references, error)(part->row, part->column);
        };
        const Complex s = entry(-1);
        prediction.values[i] = part->of(s);
        for (int error = 0; error < 3; ++error)
          prediction.errors(i, error) = part->change_of(s, entry(error) - s);
      } else {
        const ResultColumn& column = columns_[datum.quantity];
        prediction.values[i] = column.number({solved.series, point.at, row});
        prediction.errors(i, 0) =
            std::abs(prediction.values[i]) * stated_error(column.heading.name, row);
      }
    }
    for (const ModeResult& row : solved.rows) {
      prediction.converged = prediction.converged && row.status != Status::unconverged;
      std::ranges::move(split(row.warning, '|'), std::back_inserter(prediction.warnings));
    }
    return checked(std::move(prediction));
  }

  MaterialCatalog materials_at(const Eigen::VectorXd& values) const override {
    return described_at(values).section.materials;
  }

 private:
  struct Solved {
    Series series;
    std::vector<ModeResult> rows;       // by point
    std::vector<std::string> warnings;  // about the model
  };

  void read_data(const FitRequest& request, const std::vector<ResultColumn>& offered) {
    std::vector<MeasuredQuantity> quantities;
    quantities.reserve(offered.size());
    for (const ResultColumn& column : offered) {
      const Column& heading = column.heading;
      quantities.push_back(
          {heading.name, heading.title.empty() ? heading.name : heading.title, heading.unit});
    }
    measured = read_measurements(request, quantities, description_.frequencies,
                                 description_.temperatures, warnings);
    for (const MeasuredQuantity& quantity : measured.quantities) {
      const auto found = std::ranges::find(quantities, quantity.name, &MeasuredQuantity::name);
      columns_.push_back(quantity.part ? ResultColumn{} : offered[found - quantities.begin()]);
      extras_.cutoff_search = extras_.cutoff_search || quantity.name == "cutoff_frequency_hz";
      if (quantity.part && !request.length) {
        throw PlacedError(
            request.place,
            "S-parameters of a guide or line need its length: add length under [fit], "
            "or --length");
      }
    }
    check_ports(2, "a length of line");
    apply_reference(request, 2);
    description_.frequencies = as_value_list(span(&Conditions::frequency));
    description_.temperatures = as_value_list(span(&Conditions::temperature));
    description_.frequency_place = request.data[0].place;
  }

  // Where the data name their modes, those are solved in place of the case's.
  void choose_modes() {
    ModeRequest& request = description_.modes;
    const bool named = !measured.points[0].mode.empty();
    if (!named && request.size() > 1) {
      throw PlacedError(
          measured.points[0].place,
          "the case has several modes; say which was measured in a column 'mode', or with --mode");
    }
    if (named) request.names.clear();
    for (const MeasuredPoint& point : measured.points) {
      if (point.mode.empty() == named)
        throw PlacedError(point.place, "some points name their mode and others do not");
      const ModeName name =
          named ? at_place(point.place, [&] { return parse_mode_name(point.mode); }) : ModeName{};
      const auto index = std::ranges::find(request.names, name) - request.names.begin();
      if (named && index == std::ssize(request.names)) request.names.push_back(name);
      mode_of_point_.push_back(named ? index : 0);
    }
  }

  CaseDescription described_at(const Eigen::VectorXd& values) const {
    CaseDescription changed = description_;
    for (int j = 0; j < values.size(); ++j) {
      if (variables_[j].set) variables_[j].set(changed.section, values[j]);
    }
    return changed;
  }

  Solved solve(const Eigen::VectorXd& values, bool settles) {
    Study study = build_study(described_at(values));
    if (settles) study.solver.margin = settled_margin;
    Solved solved{study.series[0], std::vector<ModeResult>(measured.points.size()),
                  preview(study.series[0], study.modes, study.solver).warnings};
    add_material_warnings(solved.warnings, solved.series);
    SeriesSolver solver(MPI_COMM_SELF, study.series[0], study.modes, study.solver, &precedent_);
    std::map<std::pair<double, double>, std::vector<ModeResult>> done;
    for (const long k : solving_order()) {
      const Conditions& at = measured.points[k].at;
      std::vector<ModeResult>& modes = done[{temperature_key(at.temperature), at.frequency}];
      if (modes.empty()) modes = solver.solve(at, extras_);
      solved.rows[k] = modes.at(mode_of_point_[k]);
    }
    if (settles) precedent_ = solver.as_precedent();
    return solved;
  }

  // With the stated error of α, β or Z0 added, if `error` is 0, 1 or 2. A guide has no impedance
  // of its own to refer from, and stays matched.
  static Eigen::MatrixXcd scattering(const ModeResult& row, double length,
                                     const Eigen::VectorXcd& references, int error) {
    const Complex gamma(row.alpha * (error == 0 ? 1 + row.alpha_error : 1),
                        row.beta * (error == 1 ? 1 + row.beta_error : 1));
    const Complex impedance =
        Complex(row.z0_real, row.z0_imag) * (error == 2 ? 1 + row.impedance_error : 1);
    Eigen::MatrixXcd s = Eigen::MatrixXcd::Zero(2, 2);
    s(0, 1) = s(1, 0) = std::exp(-gamma * length);
    if (references.size() == 0) return s;
    return Renormalized(s, Eigen::VectorXcd::Constant(2, impedance), references).s;
  }

  CaseDescription description_;
  double length_;
  std::vector<Variable> variables_;    // by free parameter; the length's is empty
  std::vector<ResultColumn> columns_;  // by measured quantity; those of S are empty
  std::vector<std::size_t> mode_of_point_;
  Extras extras_;
  Precedent precedent_;
};

}  // namespace

std::unique_ptr<FitSubject> section_subject(CaseEntry root, const FitRequest& request,
                                            const std::filesystem::path& folder) {
  return std::make_unique<SectionSubject>(describe_for_fit(root, folder), request);
}

}  // namespace cryoguide
