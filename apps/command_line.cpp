#include "command_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "all_ranks.hpp"
#include "run/build_report.hpp"
#include "support/error.hpp"
#include "support/launcher.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr int help_column = 30;

class Cli11Arguments final : public Arguments {
 public:
  explicit Cli11Arguments(CLI::App& app) : app_(app) {}

  void required(const std::string& name, std::string& value, const std::string& help) override {
    app_.add_option(
            name, [&value](const auto& given) { return store(value, given[0]); }, help)
        ->required();
  }
  void required(const std::string& name, std::vector<std::string>& values,
                const std::string& help) override {
    app_.add_option(
            name, [&values](const auto& given) { return store(values, given); }, help)
        ->expected(1, -1)
        ->allow_extra_args()
        ->required();
  }
  void optional(const std::string& name, Text& value, const std::string& help) override {
    add(name, value, help);
  }
  void option(const std::string& names, const std::string& placeholder, Text& value,
              const std::string& help) override {
    add(names, value, help)->type_name(placeholder)->group(heading_);
  }
  void option(const std::string& names, const std::string& placeholder,
              std::vector<std::string>& values, const std::string& help) override {
    app_.add_option(
            names, [&values](const auto& given) { return store(values, given); }, help)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->type_name(placeholder)
        ->group(heading_);
  }
  void flag(const std::string& names, bool& value, const std::string& help) override {
    app_.add_flag(names, value, help)->group(heading_);
  }
  void heading(const std::string& title) override { heading_ = title; }
  void examples(const std::vector<std::string>& lines) override {
    examples_ = fmt::format("\nExamples:\n  {}\n", fmt::join(lines, "\n  "));
  }

  // The examples are not CLI11's footer, which its later versions rewrap.
  std::string help() const {
    std::string options = app_.help();
    options.erase(options.find_last_not_of('\n') + 1);
    return options + "\n" + examples_;
  }

 private:
  template <typename Target, typename Value>
  static bool store(Target& target, const Value& value) {
    target = value;
    return true;
  }
  CLI::Option* add(const std::string& names, Text& value, const std::string& help) {
    return app_.add_option(
        names, [&value](const auto& given) { return store(value, given[0]); }, help);
  }

  CLI::App& app_;
  std::string heading_ = "Options";
  std::string examples_;
};

std::string program_help() {
  std::string help =
      "Modes, loss and fields of superconducting waveguides and lines.\n\n"
      "Usage: cryoguide COMMAND [OPTIONS] [-- PETSC_OPTIONS]\n\nCommands:\n";
  for (const CommandEntry& entry : registered_commands()) {
    help += fmt::format("  {:<10}{}\n", entry.name, entry.summary);
  }
  return help +
         "\nExamples:\n"
         "  cryoguide sweep --guide WR-90 --wall ybco --temperature 77K\n"
         "  cryoguide table --guide WR-90,WR-28,WR-10 --wall ybco,copper --temperature 77K\n"
         "  mpirun -n 4 cryoguide sweep case.toml -o result.h5\n\n"
         "'cryoguide COMMAND --help' lists a command's options; --version gives the version,\n"
         "and --version --verbose also the libraries that it was built with.\n"
         "Exit status: 0 done, 1 failure, 2 bad input, 3 some points missed their tolerance,\n"
         "75 stopped early and resumable.\n";
}

std::string version_text(const std::vector<std::string>& words) {
  std::string text = "cryoguide " CRYOGUIDE_VERSION "\n";
  if (std::ranges::find(words, "--verbose") == words.end()) return text;
  return text + build_report() + "CLI11: " CLI11_VERSION "\n";
}

// Stands for a parallel command with bad arguments. Its ranks meet, so that one prints the error.
class RefusedOnRanks final : public Command {
 public:
  explicit RefusedOnRanks(const InputError& error) : message_(error.what()) {}

  void declare(Arguments& /*arguments*/) override {}
  bool parallel() const override { return true; }
  ExitStatus run(const Invocation& invocation) override {
    return run_on_all_ranks(invocation,
                            [this](MPI_Comm) -> ExitStatus { throw InputError(message_); });
  }

 private:
  std::string message_;
};

const CommandEntry& find_command(const std::string& name) {
  std::vector<std::string> names;
  for (const CommandEntry& entry : registered_commands()) names.push_back(entry.name);
  return registered_commands()[index_of_name("command", name, names)];
}

void refuse_extras(const CLI::App& app, const std::string& command) {
  const std::vector<std::string> extras = app.remaining();
  if (extras.empty()) return;
  const auto option =
      std::ranges::find_if(extras, [](auto& word) { return word.starts_with('-'); });
  if (option == extras.end()) {
    throw InputError(fmt::format(
        "{}: unexpected argument {}; a value that holds a space needs quotes, as in '10 GHz'",
        command, in_quotes(extras.front())));
  }
  std::vector<std::string> names;
  for (const CLI::Option* known : app.get_options()) {
    for (const std::string& name : known->get_lnames()) names.push_back("--" + name);
  }
  const std::string name = option->substr(0, option->find('='));
  throw InputError(fmt::format("{}: {}", command, unknown_name("option", name, names)));
}

void bind_arguments(const CommandEntry& entry, CommandLine& line) {
  CLI::App app(entry.summary + ".\n", "cryoguide " + entry.name);
  app.set_help_flag("-h,--help", "Show this help");
  app.get_formatter()->column_width(help_column);
  app.get_formatter()->label("Positionals", "Arguments");
  app.allow_extras();
  Cli11Arguments arguments(app);
  line.command->declare(arguments);
  const std::vector<std::string>& words = line.invocation.words;
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend() - 1));
  } catch (const CLI::CallForHelp&) {
    line.reply = arguments.help();
    line.command.reset();
    return;
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view text = error.what();  // starts with the option and a colon
    throw InputError(
        fmt::format("{}: {}", text.substr(0, text.find(':')),
                    text.ends_with("missing") ? "needs a value" : "is given more than once"));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{0}: {1}; see 'cryoguide {0} --help'", entry.name, error.what()));
  }
  refuse_extras(app, entry.name);
}

}  // namespace

CommandLine read_command_line(const std::vector<std::string>& words) {
  std::ranges::sort(registered_commands(), {}, &CommandEntry::position);
  CommandLine line;
  const auto dashes = std::ranges::find(words, "--");
  std::vector<std::string>& own = line.invocation.words;
  own.assign(words.begin(), dashes);
  if (dashes != words.end()) line.invocation.petsc_options.assign(dashes + 1, words.end());

  if (own.empty()) throw InputError("no command was given\n\n" + program_help());
  if (own.size() == 2 && own[0] == "help") own = {own[1], "--help"};
  if (own[0] == "--help" || own[0] == "-h" || own[0] == "help") {
    line.reply = program_help();
  } else if (own[0] == "--version") {
    line.reply = version_text(own);
  } else {
    const CommandEntry& entry = find_command(own[0]);
    line.command = entry.make();
    try {
      bind_arguments(entry, line);
    } catch (const InputError& error) {
      if (!line.command->parallel() || is_lone_process()) throw;
      line.command = std::make_unique<RefusedOnRanks>(error);
    }
  }
  return line;
}

}  // namespace cryoguide
