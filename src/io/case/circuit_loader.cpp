#include "io/case/circuit_loader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/case/case_options.hpp"
#include "io/case/case_reader.hpp"
#include "io/case/case_writer.hpp"
#include "io/case/network_reader.hpp"
#include "model/limits.hpp"
#include "network/circuit_variable.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"
#include "support/text_file.hpp"

namespace cryoguide {
namespace {

constexpr Bounds reference_bounds{Dimension::resistance, 1e-3, 1e6};
constexpr int circuit_band_points = 201;
const std::vector<std::string> section_keys{"guide", "walls", "line", "regions", "voltage"};

// The members of a table whose keys are the user's names.
const std::vector<CaseEntry>& named_members(const CaseEntry& table) {
  if (table.members().size() > max_sections)
    table.refuse(fmt::format("there are more than the limit of {}", max_sections));
  for (const CaseEntry& member : table.members()) {
    at_place(member.place, [&] { check_label(member.key); });
    if (table.find(member.key) != &member)
      member.refuse("is given twice, in different letter case");
  }
  return table.members();
}

NamedSection read_named_section(CaseEntry table, const CaseOptions& options,
                                const MaterialCatalog& materials) {
  table.allow_keys(section_keys);
  if (table.find("guide") == nullptr && table.find("line") == nullptr)
    table.refuse(fmt::format("it needs [sections.{0}.guide] or [sections.{0}.line]", table.key));
  CaseOptions walls;
  walls.wall = options.wall;
  apply_options(walls, table);
  if (CaseEntry& guide = table.table("guide"); guide.place.empty()) guide.place = table.place;
  SectionDescription section = read_section(table, materials);
  if (section.guide.standards.size() > 1)
    table.at("guide").at("standard").refuse("a section of a circuit is one guide, not a list");
  if (section.walls.all.size() > 1)
    table.at("walls").at("all").refuse("a section of a circuit has one wall material, not a list");
  section.materials = {};
  return {table.key, std::move(section), table.place};
}

NamedChain read_chain(const CaseEntry& list, std::string name, const CircuitDescription& circuit) {
  const std::string heading = name.empty() ? "chain" : "chains." + name;
  if (list.shape != CaseEntry::Shape::list || list.items.empty())
    list.refuse("each link starts with [[" + heading + "]], in double brackets");
  if (list.items.size() > max_elements)
    list.refuse(fmt::format("there are more than the limit of {} links", max_elements));
  NamedChain chain{std::move(name), {}, list.place};
  for (const CaseEntry& table : list.items) {
    table.allow_keys({"section", "length", "offset", "name"});
    NamedLink& named = chain.links.emplace_back();
    named.name =
        fmt::format("{}{}link{}", chain.name, chain.name.empty() ? "" : ".", chain.links.size());
    if (const CaseEntry* given = table.find("name")) {
      given->read(check_label);
      named.name = given->text();
    }
    named.link.section = read_part(table.at("section"), "section", names_of(circuit.sections));
    const bool is_end = &table == &list.items.front() || &table == &list.items.back();
    if (!is_end || table.find("length") != nullptr)
      named.link.length = table.at("length").quantity(path_length_bounds);
    if (const CaseEntry* offset = table.find("offset"))
      std::ranges::copy(offset->quantities(2, coordinate_bounds, "[x, y]"),
                        named.link.offset.begin());
  }
  return chain;
}

void read_topology(const CaseEntry& root, const std::filesystem::path& folder,
                   CircuitDescription& circuit) {
  const CaseEntry& table = root.at("circuit");
  if (const CaseEntry* chain = root.find("chain")) {
    for (const CaseEntry* other :
         {root.find("network"), root.find("chains"), table.find("ports")}) {
      if (other != nullptr) {
        other->refuse(
            "a [[chain]] is the whole circuit; to use one in a network, write it as "
            "[[chains.NAME]]");
      }
    }
    circuit.chains.push_back(read_chain(*chain, "", circuit));
    return;
  }
  if (root.find("network") == nullptr) root.refuse("a circuit needs [[chain]] or [[network]]");
  if (const CaseEntry* chains = root.find("chains")) {
    for (const CaseEntry& chain : named_members(*chains))
      circuit.chains.push_back(read_chain(chain, chain.key, circuit));
  }
  circuit.elements = read_elements(root.at("network"), circuit, folder);
  if (table.find("ports") == nullptr)
    root.refuse(
        R"(a network needs the nodes of its ports, as ports = ["in", "out"] under [circuit])");
  circuit.port_nodes = read_ports(table.at("ports"), circuit.elements);
}

// Without frequencies, a chain that starts with a standard guide takes that guide's band.
void read_circuit_frequencies(const CaseEntry& sweep, CircuitDescription& circuit) {
  CaseDescription first;
  if (circuit.is_chain()) first.section = circuit.sections[circuit.chains[0].section_at(0)].section;
  read_frequencies(sweep, circuit_band_points, first);
  circuit.frequencies = first.frequencies;
  circuit.frequency_place = first.frequency_place;
  if (!first.frequencies.empty()) return;
  const StandardGuide& guide = *first.section.guide.standards.front();
  const double middle = (guide.band_start + guide.band_stop) / 2;
  circuit.frequencies = {first.band_points == 1
                             ? ValueRange{middle, middle}
                             : ValueRange{guide.band_start, guide.band_stop, first.band_points}};
}

void apply_circuit_options(CaseOptions options, CaseEntry& root) {
  options.wall.reset();  // each section takes it
  apply_options(options, root);
  for (const std::string& key : section_keys) {
    const CaseEntry* misplaced = root.find(key);
    if (misplaced == nullptr || (misplaced->items.empty() && misplaced->value.empty())) continue;
    (misplaced->items.empty() ? *misplaced : misplaced->items[0])
        .refuse("in a circuit this belongs to a section, as sections.NAME." + key);
  }
  root.at("sweep").allow_keys({"frequency", "wavelength", "points", "vary"});
  CaseEntry& table = root.table("circuit");
  table.allow_keys({"reference", "ports", "resonances"});
  if (options.reference) table.set(single_entry("reference", "--reference", *options.reference));
  if (options.no_resonances) table.set(single_entry("resonances", "--no-resonances", "false"));
}

}  // namespace

bool describes_circuit(const CaseEntry& root) {
  return std::ranges::any_of(std::array{"sections", "chain", "chains", "network", "circuit"},
                             [&](const char* key) { return root.find(key) != nullptr; });
}

CircuitDescription read_circuit(CaseEntry& root, const CaseOptions& options,
                                const std::filesystem::path& folder) {
  apply_circuit_options(options, root);
  CircuitDescription circuit;
  circuit.materials = read_materials(root, folder);
  for (const std::string& name : circuit.materials.own_names()) circuit.materials.material(name);
  if (const CaseEntry* sections = root.find("sections")) {
    for (const CaseEntry& table : named_members(*sections))
      circuit.sections.push_back(read_named_section(table, options, circuit.materials));
  }
  for (std::size_t k = 0; k < circuit.sections.size(); ++k) circuit.section(k);  // makes materials
  read_topology(root, folder, circuit);
  const CaseEntry& table = root.at("circuit");
  if (const CaseEntry* reference = table.find("reference"))
    circuit.reference = reference->quantity(reference_bounds);
  if (const CaseEntry* resonances = table.find("resonances"))
    circuit.finds_resonances = resonances->flag();
  for (const char* key : {"order", "grid"}) {
    if (const CaseEntry* fixed = root.at("solver").find(key))
      fixed->refuse("a circuit takes no order or grid; give a tolerance");
  }
  circuit.solver = read_solver(root.at("solver"));
  if (const CaseEntry* temperature = root.find("temperature"))
    circuit.temperatures = temperature->values(temperature_bounds);
  const CaseEntry& sweep = root.at("sweep");
  if (sweep.find("frequency") != nullptr || sweep.find("wavelength") != nullptr)
    read_circuit_frequencies(sweep, circuit);
  return circuit;
}

CircuitStudy parse_circuit(std::string_view toml, const CaseOptions& options,
                           const std::string& origin, const std::filesystem::path& folder) {
  CaseEntry root = parse_case_root(toml, origin);
  if (!describes_circuit(root)) {
    root.refuse(
        "it describes no circuit, which needs [[chain]] or [[network]]; for one cross-section, use "
        "'cryoguide sweep'");
  }
  CircuitDescription circuit = read_circuit(root, options, folder);
  const CaseEntry& sweep = root.at("sweep");
  if (circuit.frequencies.empty()) read_circuit_frequencies(sweep, circuit);
  if (const CaseEntry* vary = sweep.find("vary")) {
    circuit.variations = read_variations(*vary, [&](std::string_view name) {
      CircuitVariable variable = find_variable(circuit, name);
      return std::pair(std::move(variable.name), variable.bounds);
    });
  }

  CircuitStudy study = build_circuit_study(std::move(circuit));
  study.points.resolved_case = write_case(study.description);
  return study;
}

CircuitStudy load_circuit(const std::filesystem::path& case_file, const CaseOptions& options) {
  return parse_circuit(read_text_file(case_file), options, case_file.string(),
                       case_file.parent_path());
}

}  // namespace cryoguide
