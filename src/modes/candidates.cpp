#include "modes/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "modes/ideal_guesses.hpp"
#include "modes/line_guesses.hpp"
#include "modes/mode_search.hpp"
#include "modes/voltage_path.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

using Family = ModeName::Family;

// A loaded guide's mode bears the name of an ideal one that it has over half in common with. Asked
// for by name, it may have less: the first figure, or after the widest search the second.
constexpr double namesake_overlap = 0.5;
constexpr std::array resemblances{0.2, 0.2, 0.02};
constexpr double clearly_more_like = 2.0;  // a later mode must be this much more like it

std::string why_absent(const Problem& problem, const ModeName& name) {
  const int lines = problem.line_count();
  switch (name.family) {
    case Family::numbered:
      return "";
    case Family::tem:
      if (lines == 0 || problem.near_ideal) return "a TEM mode needs two separate conductors";
      return name.m > lines ? fmt::format("it has {} TEM mode(s)", lines) : "";
    case Family::even:
    case Family::odd:
      return lines < 2 ? "even and odd modes need a pair of lines and a ground" : "";
    default:
      if (problem.layout().surroundings().any()) return "between open walls, modes are M1, M2, ...";
      if (problem.ideal.find(name)) return "";
      if (name.family == Family::tm && problem.layout().has_meissner_wall())
        return "the Meissner model has TE modes only";
      return fmt::format("its walls allow no such indices; its lowest mode is {}",
                         to_string(problem.ideal.nth_mode(1).name));
  }
}

Pattern ideal_pattern_for(const Problem& problem, const Response& response, const IdealMode& mode,
                          const Guess& guess) {
  return ideal_pattern(problem, mode, response.k0 * forward_root(guess.square));
}

// Only where dielectrics alone load the guide do its modes keep a likeness to the empty one's.
void name_searched(const Problem& problem, const Response& response, std::vector<Guess>& found) {
  const bool like_ideal = !problem.layout().surroundings().any() &&
                          std::ranges::all_of(problem.layout().media(), [](const Medium& medium) {
                            return medium.role == Role::dielectric || medium.wall;
                          });
  std::vector<ModeName> used;
  for (int place = 1; Guess & guess : found) {
    if (!guess.identity.quasi_tem) guess.identity.name = {Family::numbered, place};
    ++place;
    if (guess.identity.quasi_tem || !like_ideal) continue;
    double best = namesake_overlap;
    for (const IdealMode& mode :
         resembling_modes(problem, guess.identity.mirrors, static_cast<int>(found.size()))) {
      if (mode.name.family == Family::tem || std::ranges::count(used, mode.name) > 0) continue;
      const double match =
          overlap(ideal_pattern_for(problem, response, mode, guess), guess.pattern);
      if (match > std::exchange(best, std::max(best, match))) guess.identity.name = mode.name;
    }
    used.push_back(guess.identity.name);
  }
}

// The first of a loaded guide's modes that is nearly as like the ideal one as any.
Guess most_like(const Problem& problem, const Response& response, const std::vector<Guess>& lines,
                const IdealMode& ideal, MeshCache& cache) {
  int count =
      static_cast<int>(problem.ideal.modes_up_to(ideal.cutoff_square()).size() + lines.size());
  for (const double enough : resemblances) {
    std::vector<Guess> found = search_modes(problem, response, lines, count, cache);
    name_searched(problem, response, found);
    const Guess* best = nullptr;
    double likeness = 0.0;
    for (const Guess& guess : found) {
      if (guess.identity.name == ideal.name) return guess;
      if (guess.identity.quasi_tem || guess.identity.mirrors != problem.ideal.symmetry_class(ideal))
        continue;
      const double match =
          overlap(ideal_pattern_for(problem, response, ideal, guess), guess.pattern);
      if (match <= clearly_more_like * likeness) continue;
      likeness = match;
      best = &guess;
    }
    if (likeness > enough) return *best;
    count = 2 * count + 2;
  }
  throw InputError(fmt::format(
      "mode: none of this section's first {} modes resembles {}; ask for M1, M2, ... or a count",
      count / 2 - 1, to_string(ideal.name)));
}

// The highest place in the order that the request names by number; its count if it has no names.
int places_needed(const ModeRequest& request) {
  int count = request.names.empty() ? request.count : 0;
  for (const ModeName& name : request.names) {
    if (name.family == Family::numbered) count = std::max(count, name.m);
  }
  return count;
}

}  // namespace

void check_mode_names(const Problem& problem) {
  for (const ModeName& name : problem.request.names) {
    const std::string reason = why_absent(problem, name);
    if (!reason.empty())
      throw InputError(fmt::format("mode: this section has no {}: {}", to_string(name), reason));
  }
}

Candidates::Candidates(const Problem& problem, const Response& response, MeshCache& cache) {
  check_mode_names(problem);
  const ModeRequest& request = problem.request;
  const LineGuesses lines =
      problem.near_ideal ? LineGuesses{} : line_guesses(problem, response, cache);
  const auto add = [&](Guess guess) {
    if (!guess.identity.quasi_tem)
      guess.identity.path = guide_voltage_path(problem, guess.identity.name);
    guess.identity.serial = static_cast<int>(guesses.size());
    return guesses.emplace_back(std::move(guess)).identity.serial;
  };
  const auto serial_of = [&](Guess guess) {
    const auto likeness = [&](const Guess& other) {
      return other.identity.mirrors == guess.identity.mirrors
                 ? overlap(other.pattern, guess.pattern)
                 : 0.0;
    };
    const auto known = std::ranges::max_element(guesses, {}, likeness);
    return known != guesses.end() && likeness(*known) > same_root_overlap ? known->identity.serial
                                                                          : add(std::move(guess));
  };
  const auto add_driven = [&] {
    for (const int line : lines.driven) serial_of(lines.modes[line]);
    return most_driven;
  };
  if (request.names.empty() && request.count == 1 && !lines.modes.empty() && !request.near_index) {
    serials = {add_driven()};
    return;
  }

  std::vector<Guess> first =
      problem.near_ideal
          ? first_ideal_guesses(problem, response, places_needed(request))
          : search_modes(problem, response, lines.modes, places_needed(request), cache);
  if (!problem.near_ideal) name_searched(problem, response, first);
  // These are all different, though two evanescent ones can have nearly one field.
  for (Guess& guess : first) add(std::move(guess));
  if (std::ssize(guesses) < places_needed(request))
    throw Failure(
        fmt::format("the search could not tell the first {} modes apart", places_needed(request)));
  serials.assign(request.size(), by_place);
  for (size_t k = 0; k < request.names.size(); ++k) {
    const ModeName& name = request.names[k];
    const std::optional<IdealMode> ideal = problem.ideal.find(name);
    if (name.family == Family::numbered) continue;
    if (name.family == Family::tem) {
      if (name.m > std::ssize(lines.modes) || lines.modes.empty())
        throw InputError("mode: pmc regions part this section's conductors, so it has no " +
                         to_string(name));
      if (name.m == 0) serials[k] = add_driven();
      if (name.m > 0) std::ranges::for_each(lines.modes, serial_of);
    } else if (ideal) {
      serials[k] =
          serial_of(problem.near_ideal ? ideal_guess(problem, response, *ideal)
                                       : most_like(problem, response, lines.modes, *ideal, cache));
    } else {
      const auto line = std::ranges::find(lines.modes, name,
                                          [](const Guess& guess) { return guess.identity.name; });
      if (line == lines.modes.end()) {
        throw InputError(fmt::format(
            "mode: {} needs a mirror pair of lines, solved with symmetry; ask for TEM1 and TEM2",
            to_string(name)));
      }
      serials[k] = serial_of(*line);
    }
  }
}

std::vector<RefinedMode> Candidates::select(const Problem& problem,
                                            std::vector<RefinedMode> solved) const {
  sort_by_propagation(solved,
                      [&](const RefinedMode& one) { return problem.order_of(one.guess.square); });
  // The numbers in names follow the solved order, where all the modes before are known.
  std::vector<RefinedMode*> lines;
  const auto all_lines = std::ranges::count_if(solved, [](const RefinedMode& one) {
                           return one.guess.identity.quasi_tem;
                         }) == problem.line_count();
  for (int place = 1; RefinedMode & one : solved) {
    Identity& identity = one.guess.identity;
    if (identity.quasi_tem) lines.push_back(&one);
    if (identity.name.family == Family::tem && identity.name.m > 0 && all_lines &&
        !problem.request.near_index)
      identity.name.m = static_cast<int>(lines.size());
    if (identity.name.family == Family::numbered && place <= places_needed(problem.request)) {
      identity.name.m = place;
      identity.path = guide_voltage_path(problem, identity.name);
    }
    ++place;
  }

  const auto drive = [](const RefinedMode* line) {
    return std::fmax(line->row.z_pv / std::sqrt(std::abs(line->guess.square)), 0.0);
  };
  const std::vector<ModeName>& names = problem.request.names;
  std::vector<RefinedMode> chosen;
  for (size_t k = 0; k < serials.size(); ++k) {
    const auto serial = [](const RefinedMode& one) { return one.guess.identity.serial; };
    RefinedMode& one = serials[k] >= 0             ? *std::ranges::find(solved, serials[k], serial)
                       : serials[k] == most_driven ? **std::ranges::max_element(lines, {}, drive)
                       : names.empty()             ? solved[k]
                       : names[k].family == Family::tem ? *lines[names[k].m - 1]
                                                        : solved[names[k].m - 1];
    const auto twin = std::ranges::find(chosen, serial(one), serial);
    if (twin != chosen.end()) {
      throw InputError(fmt::format("mode: {} and {} are one mode here; ask for one of them",
                                   to_string(twin->guess.identity.name), to_string(names[k])));
    }
    chosen.push_back(std::move(one));
    if (!names.empty()) chosen.back().guess.identity.name = names[k];
  }
  return chosen;
}

}  // namespace cryoguide
