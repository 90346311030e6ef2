// A resolved request: what to solve, where, and how accurately.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/mode_name.hpp"
#include "model/section.hpp"

namespace cryoguide {

/// One cross-section over temperatures and frequencies. Its modes are named at the first
/// temperature and frequency, and followed from there.
struct Series {
  std::string guide;                   // labels for the result's rows
  std::string wall;                    //
  double parameter = not_applicable;   // the values of Study::varied, in SI units
  double parameter2 = not_applicable;  //
  Section section;
  std::vector<double> temperatures;  // K; never empty: {not_applicable} when none was given
  std::vector<double> frequencies;   // Hz; never empty
};

struct ModeRequest {
  std::vector<ModeName> names;  // when empty, the first `count` modes
  int count = 1;
  std::optional<double> near_index{};  // modes come in order of their distance from this β/k0

  int size() const { return names.empty() ? count : static_cast<int>(names.size()); }
};

enum class OperatorChoice { automatic, helmholtz, vector, quasi_static };
// Each list of names follows the order of its enum.
inline const std::vector<std::string> operator_names{"automatic", "helmholtz", "vector", "static"};
enum class SweepMethod { adaptive, direct };
inline const std::vector<std::string> sweep_method_names{"adaptive", "direct"};
/// `nep` solves every point in full with SLEPc's nonlinear eigensolver and SVD.
enum class Eigensolver { automatic, nep };
inline const std::vector<std::string> eigensolver_names{"automatic", "nep"};

struct SolverSettings {
  std::optional<double> tolerance;         // relative, on α and on β
  std::optional<int> order;                // even, 2 to 32
  std::optional<std::array<int, 2>> grid;  // intervals; multiples of order / 2
  OperatorChoice operator_choice = OperatorChoice::automatic;
  SweepMethod sweep = SweepMethod::adaptive;
  bool symmetry = true;
  Eigensolver eigensolver = Eigensolver::automatic;
  double margin = 1.0;  // refinement goes on to this share of the tolerances; no case key sets it
};

/// A dimension or material parameter that differs between series.
struct VariedParameter {
  std::string name;       // as the case spells it
  std::string unit;       // SI, such as "m"; empty for a pure number
  std::size_t count = 1;  // of its values
};

struct Target;

struct Study {
  std::vector<Series> series;  // by guide, then wall, then parameter, then parameter2
  ModeRequest modes;
  SolverSettings solver;
  std::vector<VariedParameter> varied;   // none, one or two
  std::shared_ptr<const Target> target;  // null unless a variable is solved for
  std::string resolved_case;             // self-contained TOML that gives this study again
};

}  // namespace cryoguide
