#include "cli/arguments.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <iostream>
#include <map>

namespace weft::cli {
namespace {

using Names = std::vector<std::string>;

constexpr const char* kAbstractionGroup = "With --preserve errors";

CLI::Validator wholeNumber() {
  const auto check = [](const std::string& text) {
    double number = 0;
    return CLI::detail::lexical_cast(text, number) && number >= 0 ? "" : "expected a whole number, 0 or more";
  };
  return {check, ""};
}

/// Each use takes one value, so that files may follow.
CLI::Option* addList(CLI::App& app, const std::string& name, Names& values, const std::string& help,
                     const std::string& type) {
  return app.add_option(name, values, help)->allow_extra_args(false)->type_name(type);
}

std::vector<Place> parsePlaces(const std::string& option, const Names& texts) {
  std::vector<Place> places;
  try {
    std::ranges::transform(texts, std::back_inserter(places), Place::parse);
  } catch (const std::invalid_argument& error) {
    throw CLI::ValidationError(option, error.what());
  }
  return places;
}

CLI::Option* addPlaces(CLI::App& app, const std::string& name, std::vector<Place>& places,
                       const std::string& help) {
  const auto parse = [&places, name](const Names& texts) { places = parsePlaces(name, texts); };
  return app.add_option_function<Names>(name, parse, help)->allow_extra_args(false)->type_name("PLACE");
}

template <class Target, class Value>
CLI::Option* addChoice(CLI::App& app, const std::string& name, Target& target,
                       const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
  Names words;
  std::ranges::transform(choices, std::back_inserter(words), &std::pair<std::string, Value>::first);
  const auto choose = [&target, choices](const std::string& word) {
    target = std::ranges::find(choices, word, &std::pair<std::string, Value>::first)->second;
  };
  return app.add_option_function<std::string>(name, choose, help)
      ->check(CLI::IsMember(words).description(""))
      ->type_name(fmt::format("{}", fmt::join(words, "|")));
}

CLI::App& addCommand(CLI::App& app, Arguments& to, const std::string& name, const std::string& help,
                     const std::string& example) {
  CLI::App& command = *app.add_subcommand(name, help);
  command.footer(
      "Compiler flags follow a final --. A PLACE is [FILE:]LINE[:VARIABLE[:alone]], [FILE:]LINE:COLUMN, or "
      "the name of a variable or "
      "function.\n\nExample:\n  " +
      example);
  command.add_option("files", to.input.files, ".c or .i files, or an SV-COMP task (.yml)")->type_name("FILE");
  command
      .add_option("-p", to.input.buildFolder,
                  "Read compile_commands.json from here; files then pick among its entries")
      ->type_name("BUILD_DIR");
  command.add_option("--entry", to.input.entry, "Start here instead of at main")->type_name("NAME");
  command.add_option("--main", to.input.mainFile, "Of several files that define main, use this one")
      ->type_name("FILE");
  addList(command, "--link", to.input.linked, "With -p: this file is part of the program in any case",
          "FILE");
  addList(command, "--query-driver", to.input.trustedCompilers,
          "With -p: a compiler whose path matches may be run, to ask for its target and headers", "GLOB");
  addList(command, "--models", to.input.models, "More library models: a file, or 'freertos'", "FILE");
  addList(command, "--interrupt", to.input.interrupts, "A handler that may run at any time; * and ? match",
          "NAME");
  command.add_option("-o,--output", to.output, "Write here instead of to standard output")->type_name("PATH");
  addChoice<Format, Format>(command, "--format", to.format,
                            {{"text", Format::Text},
                             {"json", Format::Json},
                             {"html", Format::Html},
                             {"sarif", Format::Sarif},
                             {"dot", Format::Dot}},
                            "Default: text");
  command.add_option("-j,--jobs", to.jobs, "Threads; default: all cores")
      ->check(CLI::Range(1U, 1024U).description(""))
      ->type_name("N");
  addChoice<Precision, Precision>(
      command, "--precision", to.options.precision,
      {{"reach", Precision::Reach}, {"witness", Precision::Witness}, {"solver", Precision::Solver}},
      "Default: solver");
  addChoice<std::optional<Preserve>, Preserve>(
      command, "--preserve", to.options.preserve,
      {{"errors", Preserve::Errors}, {"safety", Preserve::Safety}, {"liveness", Preserve::Liveness}},
      "Default: liveness for reduce and model, else safety");
  command
      .add_option(
          "--budget", to.options.budget,
          "Steps for witness, and for solver; 0 is unlimited; default: " + std::to_string(kDefaultBudget))
      ->check(wholeNumber())
      ->type_name("N");
  command.add_flag("--weak-memory", to.options.weakMemory,
                   "Also keep what orders accesses under C11, x86 and Arm");
  command
      .add_option("--cache", to.input.cache, "Keep the analysis here, for later commands on the same input")
      ->type_name("FOLDER");
  command.add_flag("--stats", to.statistics,
                   "Tell on standard error what each stage cost, and how sharp it was");
  return command;
}

void addCriteria(CLI::App& command, Arguments& to) {
  Criterion& it = to.criterion;
  for (CLI::Option* option :
       {addPlaces(command, "--at", it.at, "That the statement runs, and the values that it reads"),
        addList(command, "--call", it.calls, "Each call of the function, and its arguments", "NAME"),
        addList(command, "--watch", it.watches, "Each write to the global", "VARIABLE"),
        command.add_flag("--asserts", it.asserts, "Whether an assert fails, or reach_error is called"),
        command.add_flag("--deadlock", it.deadlock, "Whether all threads can block for ever"),
        command.add_flag("--races", it.races, "Whether two accesses can race"),
        addList(command, "--ltl", it.ltl, "What an LTL formula without 'next' needs", "FORMULA"),
        addList(command, "--property", to.properties, "What an SV-COMP property file needs", "FILE")}) {
    option->group("Criterion, one or more");
  }
}

void addEdgeBarriers(CLI::App& command, std::vector<DependenceKind>& kinds) {
  const std::map<std::string, DependenceKind> named{{"data", DependenceKind::Data},
                                                    {"address", DependenceKind::Address},
                                                    {"control", DependenceKind::Control},
                                                    {"call", DependenceKind::Call},
                                                    {"return", DependenceKind::Return},
                                                    {"spawn", DependenceKind::Spawn},
                                                    {"join", DependenceKind::Join},
                                                    {"interference", DependenceKind::Interference},
                                                    {"synchronisation", DependenceKind::Synchronisation},
                                                    {"waiting", DependenceKind::Waiting},
                                                    {"termination", DependenceKind::Termination}};
  Names words;
  for (const auto& entry : named) words.push_back(entry.first);
  const auto choose = [&kinds, named](const Names& given) {
    for (const std::string& word : given) kinds.push_back(named.at(word));
  };
  command.add_option_function<Names>("--barrier-edge", choose, "No path takes a dependence of this kind")
      ->allow_extra_args(false)
      ->delimiter(',')
      ->check(CLI::IsMember(words).description(""))
      ->type_name(fmt::format("{}", fmt::join(words, "|")));
}

/// Each place is a criterion of its own.
void addOtherSlices(CLI::App& command, const std::string& name, std::vector<Criterion>& criteria,
                    const std::string& help) {
  const auto parse = [&criteria, name](const Names& texts) {
    for (const Place& place : parsePlaces(name, texts)) criteria.push_back({.at = {place}});
  };
  command.add_option_function<Names>(name, parse, help)->allow_extra_args(false)->type_name("PLACE");
}

void addFollow(CLI::App& command, Arguments& to, const std::string& help) {
  addChoice<Follow, Follow>(command, "--follow", to.options.follow,
                            {{"values", Follow::Values}, {"data", Follow::Data}, {"all", Follow::All}}, help);
}

void addFollow(CLI::App& command, Arguments& to) {
  addFollow(command, to, "Only what is copied or computed; addresses too; or all, the default");
}

void addFocus(CLI::App& command, Arguments& to) {
  addFollow(command, to);
  addPlaces(command, "--barrier", to.options.barriers, "No dependence passes this");
  addEdgeBarriers(command, to.options.edgeBarriers);
  addList(command, "--coverage", to.options.moreCoverage, "Only the lines that ran, from lcov or gcov data",
          "FILE");
}

void addDial(CLI::App& command, Arguments& to, bool makesProgram) {
  std::vector options{addPlaces(command, "--keep", to.options.keep, "Bring this back, with what it needs")};
  if (makesProgram) {
    options.push_back(
        command
            .add_option("--distance", to.options.distance,
                        "Cut off the numbers that come from more than this many statements away")
            ->check(wholeNumber())
            ->type_name("N"));
    options.push_back(
        addPlaces(command, "--barrier", to.options.barriers, "Cut off the numbers that come from here"));
  }
  for (CLI::Option* option : options) option->group(kAbstractionGroup);
}

void addModelOptions(CLI::App& command, ModelOptions& model, const char* inputs) {
  command.add_flag("--whole", model.whole, "Do not reduce");
  const auto parseRange = [&model](const std::string& text) {
    const std::size_t dots = text.find("..");
    if (dots == std::string::npos || !CLI::detail::lexical_cast(text.substr(0, dots), model.lowestInput) ||
        !CLI::detail::lexical_cast(text.substr(dots + 2), model.highestInput) ||
        model.lowestInput > model.highestInput) {
      throw CLI::ValidationError("--inputs", "expected LOW..HIGH, such as 0..3");
    }
  };
  command
      .add_option_function<std::string>(
          "--inputs", parseRange,
          fmt::format("{}; default: {}..{}", inputs, model.lowestInput, model.highestInput))
      ->type_name("LOW..HIGH");
  command
      .add_option("--max-threads", model.mostThreads,
                  fmt::format("Threads that one pthread_create may start; default: {}", model.mostThreads))
      ->check(CLI::Range(1U, 200U).description(""))
      ->type_name("N");
  command
      .add_option("--max-blocks", model.mostBlocks,
                  fmt::format("Blocks that one malloc may give; default: {}", model.mostBlocks))
      ->check(CLI::Range(1U, 200U).description(""))
      ->type_name("N");
}

void addVerify(CLI::App& app, Arguments& to) {
  CLI::App& verify = addCommand(app, to, "verify", "Prove a property, or show a run that breaks it",
                                "weft verify bank.c --asserts");
  addCriteria(verify, to);
  for (const char* name : {"--at", "--call", "--watch", "--preserve", "--weak-memory"})
    verify.remove_option(verify.get_option(name));
  addModelOptions(verify, to.verify.bounds,
                  "The values of an input that must take them one by one, as an index must");
  verify.add_flag("--each", to.each, "One verdict for each assertion");
  verify.add_flag("--single-file", to.input.singleFile, "Reduce the project's headers and macros too");
  verify.add_option("--timeout", to.verify.seconds, "Stop a search after this long; default: never")
      ->check(wholeNumber())
      ->type_name("SECONDS");
  verify
      .add_option("--memory", to.verify.megabytes,
                  fmt::format("The most that a search may use; default: {}", to.verify.megabytes))
      ->check(CLI::Range(256U, 1U << 20U).description(""))
      ->type_name("MEGABYTES");
  verify.add_option("--witness", to.witness, "For a violation, write a witness in SV-COMP's GraphML here")
      ->type_name("FILE")
      ->excludes("--each");
  for (const char* name : {"--precision", "--budget"})
    verify.get_option(name)->description("Has no effect here: each round reduces at precision reach");
}

void addServe(CLI::App& app, Arguments& to) {
  CLI::App& serve = addCommand(app, to, "serve", "Answer an editor, in the Language Server Protocol",
                               "weft serve -p build");
  for (const char* name :
       {"--output", "--format", "--precision", "--preserve", "--budget", "--weak-memory", "--stats"})
    serve.remove_option(serve.get_option(name));
  serve.preparse_callback([&to](std::size_t /*count*/) { to.options.follow = Follow::Values; });
  addFollow(serve, to, "Only what is copied or computed, the default; addresses too; or all");
  serve.add_flag("--forward", to.slice.forward, "Highlight what depends on the expression instead");
  serve.add_option("--distance", to.slice.distance, "Highlight at most this many statements away")
      ->check(wholeNumber())
      ->type_name("N");
  serve.add_flag("--stdio")->description("Changes nothing; some editors add it");
}

void addOverviews(CLI::App& app, Arguments& to) {
  CLI::App& clones = addCommand(app, to, "clones", "Find similar code, and where its copies lock differently",
                                "weft clones ledger.c --format html -o clones.html");
  const auto addLeast = [&](const char* name, std::uint32_t& least, const char* what) {
    clones
        .add_option(name, least,
                    fmt::format("Leave out copies that share fewer {}; default: {}", what, least))
        ->check(wholeNumber())
        ->type_name("N");
  };
  addLeast("--min-weight", to.clones.minWeight, "data dependences");
  addLeast("--min-statements", to.clones.minStatements, "statements");

  CLI::App& matrix =
      addCommand(app, to, "matrix", "Show the sizes of the chops between all functions or globals",
                 "weft matrix bank.c --of globals --follow values --format html -o matrix.html");
  addChoice<MatrixOf, MatrixOf>(matrix, "--of", to.matrix,
                                {{"functions", MatrixOf::Functions}, {"globals", MatrixOf::Globals}},
                                "Default: functions");
  addFollow(matrix, to);
}

void addCommands(CLI::App& app, Arguments& to) {
  addVerify(app, to);
  CLI::App& slice = addCommand(app, to, "slice", "Show the statements that a criterion depends on",
                               "weft slice bank.c --at 42:balance");
  addCriteria(slice, to);
  addFocus(slice, to);
  addDial(slice, to, false);
  slice.add_flag("--forward", to.slice.forward, "Show what depends on the criterion instead");
  addOtherSlices(slice, "--intersect", to.slice.intersect, "Only what is in the slice of this place too");
  addOtherSlices(slice, "--minus", to.slice.minus, "Only what is not in the slice of this place");
  slice.add_option("--distance", to.slice.distance, "At most this many statements away")
      ->check(wholeNumber())
      ->type_name("N");

  CLI::App& reduce =
      addCommand(app, to, "reduce", "Write a smaller program that behaves the same for a criterion",
                 "weft reduce bank.c --asserts -o small.c");
  addCriteria(reduce, to);
  reduce.add_flag("--each", to.each, "One program for each assertion, into the folder -o");
  reduce.add_flag("--single-file", to.input.singleFile,
                  "Write one translation unit, with the project's headers and macros reduced too");
  addDial(reduce, to, true);
  addChoice<ChoiceStyle, ChoiceStyle>(
      reduce, "--choices", to.options.choices,
      {{"svcomp", ChoiceStyle::SvComp}, {"cbmc", ChoiceStyle::Cbmc}, {"random", ChoiceStyle::Random}},
      "How a free choice is written; random can be compiled and run; default: svcomp")
      ->group(kAbstractionGroup);

  CLI::App& chop =
      addCommand(app, to, "chop", "Show the statements through which one place influences another",
                 "weft chop bank.c --from 12 --to 42 --barrier 30");
  addPlaces(chop, "--from", to.from, "A source")->required();
  addPlaces(chop, "--to", to.to, "A target; the source again for a self chop")->required();
  addFocus(chop, to);
  chop.add_flag("--truncated", to.chop.truncated, "Leave out what happens inside the calls on the way");
  chop.add_flag("--same-level", to.chop.sameLevel, "Only paths that end in the call in which they start");
  chop.add_flag("--core", to.chop.core, "No path passes a source or a target on its way");
  chop.add_flag("--strong-core", to.chop.strongCore,
                "Nor a cycle through the sources, or through the targets");

  CLI::App& why =
      addCommand(app, to, "why", "Explain whether, and under which condition, one place influences another",
                 "weft why bank.c --from 12 --to 42");
  addPlaces(why, "--from", to.from, "The source; without it, each direct influence")->expected(1);
  addPlaces(why, "--to", to.to, "The target")->expected(1)->required();
  addFocus(why, to);
  why.add_option("--smtlib", to.smtlib, "Write the query here")->type_name("FILE");

  CLI::App& controls =
      addCommand(app, to, "controls", "Show the tests and jumps that decide whether a statement runs",
                 "weft controls bank.c --at 42");
  addPlaces(controls, "--at", to.to, "The statement")->expected(1)->required();
  addChoice<ControlDependence, ControlDependence>(controls, "--control-dependence", to.relation,
                                                  {{"classic", ControlDependence::Classic},
                                                   {"ntscd", ControlDependence::TerminationSensitive},
                                                   {"nticd", ControlDependence::TerminationInsensitive}},
                                                  "Default: ntscd with --preserve liveness, else nticd");
  controls.add_flag("--callers", to.intoCallers, "Also what decides the calls that lead to the statement");

  addCommand(app, to, "threads", "List the threads, what they share, and the locks that guard it",
             "weft threads bank.c --variable balance")
      .add_option("--variable", to.threads.variable,
                  "Show each access to this, with its threads and its locks")
      ->type_name("NAME");

  addOverviews(app, to);

  CLI::App& graph =
      addCommand(app, to, "graph", "Print a graph, for Graphviz or as JSON",
                 "weft graph bank.c --kind tpdg --function withdraw | dot -Tsvg > withdraw.svg");
  addChoice<GraphKind, GraphKind>(
      graph, "--kind", to.graph,
      {{"tcfg", GraphKind::ControlFlow}, {"tpdg", GraphKind::Dependence}, {"calls", GraphKind::Calls}},
      "Control flow, dependences or calls")
      ->required();
  graph.add_option("--function", to.function, "Only this function")->type_name("NAME");

  CLI::App& dump = addCommand(app, to, "dump", "Print what an analysis has found",
                              "weft dump bank.c --kind points-to --function withdraw");
  addChoice<DumpKind, DumpKind>(dump, "--kind", to.dump,
                                {{"ir", DumpKind::Ir},
                                 {"points-to", DumpKind::PointsTo},
                                 {"regions", DumpKind::Regions},
                                 {"locks", DumpKind::Locks},
                                 {"calls", DumpKind::Calls}},
                                "Which analysis")
      ->required();
  CLI::Option* only = dump.add_option("--function", to.function, "Only this function")->type_name("NAME");
  CLI::Option* pointer =
      addPlaces(dump, "--at", to.to, "With points-to: why a pointer here may lead to --object")->expected(1);
  pointer->excludes(only)->needs(
      dump.add_option("--object", to.object, "As points-to names it")->type_name("NAME")->needs(pointer));

  CLI::App& model = addCommand(app, to, "model", "Write the reduced program as Promela, for SPIN",
                               "weft model bank.c --asserts -o bank.pml && spin -run bank.pml");
  addCriteria(model, to);
  addModelOptions(model, to.model, "The values of nondeterministic inputs");
  model.add_flag("--each", to.each, "One model for each assertion, into the folder -o")->excludes("--whole");
  model.add_flag("--single-file", to.input.singleFile, "Reduce the project's headers and macros too");
  addDial(model, to, true);

  addServe(app, to);
}

void checkAbstraction(const CLI::App& command, const Arguments& it) {
  const bool makesProgram = it.command == "reduce" || it.command == "model";
  if (it.options.preserve == Preserve::Errors) {
    if (!makesProgram && (it.command != "slice" || it.slice.forward))
      throw UsageError("--preserve errors goes with reduce, model and a backward slice");
    if (!it.slice.intersect.empty() || !it.slice.minus.empty() || !it.options.edgeBarriers.empty())
      throw UsageError("--preserve errors does not go with --intersect, --minus or --barrier-edge");
    return;
  }
  for (const CLI::Option* option : command.get_options()) {
    if (option->get_group() == kAbstractionGroup && option->count() > 0)
      throw UsageError(option->get_name() + " needs --preserve errors");
  }
}

/// An option counts unless it is known to concern only the output, so that a new one cannot be forgotten.
std::string questionOf(const CLI::App& command, const Arguments& it) {
  constexpr std::array kIndifferent{"--output", "--format", "--jobs",   "--stats",
                                    "--cache",  "--smtlib", "--witness"};
  std::string question = fmt::format("{} {}", it.command, it.options.explain);
  for (const CLI::Option* option : command.get_options()) {
    if (std::ranges::find(kIndifferent, option->get_name()) != kIndifferent.end()) continue;
    for (const std::string& value : option->results()) question += '\0' + option->get_name() + '\0' + value;
  }
  return question;
}

}  // namespace

std::optional<Arguments> parseArguments(std::vector<std::string> words) {
  Arguments arguments;
  const auto dashes = std::ranges::find(words, "--");
  if (dashes != words.end()) arguments.input.flags.assign(dashes + 1, words.end());
  words.erase(dashes, words.end());

  CLI::App app("weft: a static slicer for multithreaded C", "weft");
  app.set_version_flag("--version", std::string("weft ") + version());
  app.require_subcommand(1);
  app.footer("Run 'weft COMMAND --help' for a command's options and an example.");
  addCommands(app, arguments);
  if (words.empty()) std::cerr << app.help();
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (!words.empty() && !words[0].starts_with('-') &&
      app.get_subcommands([&](const CLI::App* it) { return it->check_name(words[0]); }).empty()) {
    throw UsageError("'" + words[0] + "' is not a command");
  }
  try {
    app.parse(Names(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ExtrasError& error) {
    throw UsageError(std::string(error.what()) + "; compiler flags follow a final --");
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  const CLI::App& command = *app.get_subcommands().front();
  arguments.command = command.get_name();
  if (arguments.input.files.empty() && arguments.input.buildFolder.empty())
    throw UsageError("give input files, or -p BUILD_DIR");
  if (arguments.command == "controls" && command.count("--control-dependence") == 0 &&
      arguments.options.preserve == Preserve::Liveness) {
    arguments.relation = ControlDependence::TerminationSensitive;
  }
  checkAbstraction(command, arguments);
  if (arguments.command == "model" || arguments.command == "verify") {
    arguments.model.countsLoops = arguments.verify.bounds.countsLoops =
        command.count("--max-threads") + command.count("--max-blocks") == 0;
    arguments.verify.widens = arguments.model.countsLoops && command.count("--inputs") == 0;
  }
  arguments.options.explain = arguments.format != Format::Text && arguments.format != Format::Json;
  arguments.question = questionOf(command, arguments);
  return arguments;
}

}  // namespace weft::cli
