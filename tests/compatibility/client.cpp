// A client of the library as it was first released. It names each function, member and enumerator of that
// release, and fills the structs by position. It must compile and pass as it is.
#include <weft/error.h>
#include <weft/program.h>
#include <weft/query.h>
#include <weft/render.h>
#include <weft/result.h>
#include <weft/svcomp.h>

#include <algorithm>
#include <iostream>
#include <stdexcept>

namespace {

using Texts = std::vector<std::string>;
using Places = std::vector<weft::Place>;
using Locations = std::vector<weft::Location>;
using Size = std::size_t;
using Number = std::uint32_t;
using Text = std::string;

/// Each member keeps its name and its type.
template <class Record, class... Type>
constexpr bool members(std::type_identity_t<Type Record::*>... /*members*/) {
  return true;
}

template <class Enum, class... More>
constexpr bool countsFromZero(Enum first, More... more) {
  int next = 0;
  return static_cast<int>(first) == 0 && ((static_cast<int>(more) == ++next) && ...);
}

using namespace weft;

static_assert(members<Place, Text, Number, Text>(&Place::file, &Place::line, &Place::name));
static_assert(members<Criterion, Places, Texts, Texts, Texts, Texts, bool, bool, bool, bool>(
    &Criterion::at, &Criterion::calls, &Criterion::watches, &Criterion::ltl, &Criterion::violations,
    &Criterion::asserts, &Criterion::deadlock, &Criterion::races, &Criterion::termination));
static_assert(members<Options, Precision, std::optional<Preserve>, std::uint64_t, Places, Text, bool>(
    &Options::precision, &Options::preserve, &Options::budget, &Options::barriers, &Options::coverage,
    &Options::explain));
static_assert(members<SliceOptions, bool, std::optional<Number>>(&SliceOptions::forward,
                                                                 &SliceOptions::distance));
static_assert(members<ChopOptions, bool, bool, bool>(&ChopOptions::truncated, &ChopOptions::sameLevel,
                                                     &ChopOptions::core));
static_assert(members<Location, Text, Number>(&Location::file, &Location::line));
static_assert(members<SourceFunction, Text, Number, Number>(&SourceFunction::name, &SourceFunction::firstLine,
                                                            &SourceFunction::lastLine));
static_assert(members<SourceFile, Text, Texts, std::vector<SourceFunction>, bool>(
    &SourceFile::path, &SourceFile::lines, &SourceFile::functions, &SourceFile::isSystem));
static_assert(members<Line, Location, bool, Number, std::optional<Size>, Text, Text>(
    &Line::location, &Line::criterion, &Line::distance, &Line::next, &Line::edge, &Line::thread));
static_assert(members<Assumption, Location, Text>(&Assumption::location, &Assumption::message));
static_assert(members<Level, Precision, Size, Size, std::uint64_t, double, Text>(
    &Level::precision, &Level::statements, &Level::dependences, &Level::steps, &Level::seconds,
    &Level::detail));
static_assert(members<PathStep, Location, Text, Texts, Text>(&PathStep::location, &PathStep::thread,
                                                             &PathStep::stack, &PathStep::edge));
static_assert(members<Explanation, Location, Location, Verdict, Text, Text,
                      std::vector<std::pair<Text, Text>>, std::vector<PathStep>, Locations, Text, bool>(
    &Explanation::from, &Explanation::to, &Explanation::verdict, &Explanation::reason,
    &Explanation::condition, &Explanation::example, &Explanation::path, &Explanation::core,
    &Explanation::smtlib, &Explanation::conditionIsWhole));
static_assert(members<Control, Location, bool, Locations>(&Control::test, &Control::direct, &Control::jumps));
static_assert(members<ThreadInfo, Text, Location, Text, bool, bool>(&ThreadInfo::name, &ThreadInfo::created,
                                                                    &ThreadInfo::parent, &ThreadInfo::many,
                                                                    &ThreadInfo::joined));
static_assert(members<SharedVariable, Text, Texts, Texts, Texts, bool>(
    &SharedVariable::name, &SharedVariable::writers, &SharedVariable::readers, &SharedVariable::locks,
    &SharedVariable::concurrent));
static_assert(members<Drawing::Node, Text, Location, Text, Text>(
    &Drawing::Node::label, &Drawing::Node::location, &Drawing::Node::function, &Drawing::Node::thread));
static_assert(members<Drawing::Edge, Size, Size, Text>(&Drawing::Edge::from, &Drawing::Edge::to,
                                                       &Drawing::Edge::kind));
static_assert(members<Drawing, std::vector<Drawing::Node>, std::vector<Drawing::Edge>>(&Drawing::nodes,
                                                                                       &Drawing::edges));
static_assert(members<Influence, Text, Text, Size>(&Influence::from, &Influence::to, &Influence::statements));
static_assert(members<OutputFile, Text, Text>(&OutputFile::path, &OutputFile::bytes));
static_assert(
    members<Result, Result::Kind, Precision, Texts, std::vector<Line>, Size, Size, Size,
            std::vector<Assumption>, std::vector<Level>, std::shared_ptr<const std::vector<SourceFile>>,
            std::vector<OutputFile>, Location, std::vector<Explanation>, std::vector<Control>,
            std::vector<ThreadInfo>, std::vector<SharedVariable>, std::vector<Influence>, Drawing>(
        &Result::kind, &Result::precision, &Result::notes, &Result::lines, &Result::statementsKept,
        &Result::statementsTotal, &Result::statementsReachable, &Result::assumptions, &Result::levels,
        &Result::sources, &Result::files, &Result::assertion, &Result::explanations, &Result::controls,
        &Result::threads, &Result::shared, &Result::influences, &Result::drawing));
static_assert(members<Input, Texts, Text, Texts, Texts, Text, Text, std::function<void(const Text&)>>(
    &Input::files, &Input::buildFolder, &Input::flags, &Input::models, &Input::entry, &Input::mainFile,
    &Input::progress));
static_assert(members<ModelOptions, bool, std::int32_t, std::int32_t, Number, Number>(
    &ModelOptions::whole, &ModelOptions::lowestInput, &ModelOptions::highestInput, &ModelOptions::mostThreads,
    &ModelOptions::mostBlocks));
static_assert(members<Task::Property, Text, Text>(&Task::Property::path, &Task::Property::expectedVerdict));
static_assert(members<Task, Texts, std::vector<Task::Property>, Text>(&Task::files, &Task::properties,
                                                                      &Task::dataModel));

static_assert(countsFromZero(Precision::Reach, Precision::Witness, Precision::Solver));
static_assert(countsFromZero(Preserve::Safety, Preserve::Liveness));
static_assert(countsFromZero(ControlDependence::Classic, ControlDependence::TerminationSensitive,
                             ControlDependence::TerminationInsensitive));
static_assert(countsFromZero(Verdict::Impossible, Verdict::Possible, Verdict::Unknown));
static_assert(countsFromZero(Result::Kind::Slice, Result::Kind::Reduction, Result::Kind::Chop,
                             Result::Kind::Why, Result::Kind::Controls, Result::Kind::Threads,
                             Result::Kind::Graph, Result::Kind::Model));
static_assert(countsFromZero(GraphKind::ControlFlow, GraphKind::Dependence, GraphKind::Calls));
static_assert(countsFromZero(Format::Text, Format::Json, Format::Html, Format::Sarif, Format::Dot));

void expect(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

bool hasLine(const Result& result, Number line) {
  return std::ranges::any_of(result.lines, [&](const Line& it) { return it.location.line == line; });
}

bool hasText(const Text& text, const char* part) { return text.find(part) != Text::npos; }

Place at(Number line) { return {"", line, ""}; }

void checkSlices(const Program& program) {
  const Criterion observed{{}, {"observe"}, {}, {}, {}, false, false, false, false};
  expect(!observed.empty() && Criterion().empty(), "Criterion::empty");
  const Result slice = program.slice(observed);
  expect(slice.precision == Precision::Solver && hasLine(slice, 9) && !hasLine(slice, 21), "slice");
  const Options options{Precision::Reach, Preserve::Safety, kDefaultBudget, {Place::parse("23")}, "", true};
  const Result barred = program.slice(observed, options);
  expect(barred.precision == Precision::Reach && !hasLine(barred, 9) && !barred.drawing.nodes.empty(),
         "Options");
  const Result forward = program.slice({{at(23)}}, {}, {true, 1});
  expect(hasLine(forward, 26) && !hasLine(forward, 27) && !hasLine(forward, 22), "SliceOptions");
  expect(hasLine(program.chop({at(22)}, {at(27)}), 9), "chop");
  expect(!hasLine(program.chop({at(22)}, {at(27)}, {}, {true, false, false}), 9), "ChopOptions");
  expect(program.why(at(23), at(27)).explanations.at(0).verdict == Verdict::Possible, "why");
  expect(!program.why(std::nullopt, at(27), {}).explanations.empty(), "why without a source");
  expect(program.controls(at(26), ControlDependence::Classic).controls.at(0).test.line == 25, "controls");

  expect(hasText(render(slice, Format::Text), "chosen = doubled") &&
             hasText(render(slice, Format::Text, true), "\x1b["),
         "text");
  expect(
      hasText(render(slice, Format::Json), "\"schema\"") && hasText(render(barred, Format::Html), "<html") &&
          hasText(render(barred, Format::Sarif), "2.1.0") && hasText(render(barred, Format::Dot), "digraph"),
      "formats");
  expect(hasText(summary(slice), "statements") && hasText(statistics(slice), "witness"),
         "summary and statistics");
}

void checkPrograms(const Program& program) {
  const Criterion asserts{.asserts = true};
  const Text reduced = program.reduce(asserts).files.at(0).bytes;
  expect(hasText(reduced, "total += 1") && !hasText(reduced, "noise++"), "reduce");
  const std::vector<Result> each = program.reduceEach();
  expect(each.size() == 1 && each[0].assertion.line == 29 && hasText(renderEach(each), "\"each\""),
         "reduceEach");
  expect(hasText(program.model(asserts, {}, {true, 0, 1, 2, 2}).files.at(0).bytes, "proctype"), "model");
  expect(program.threads().threads.size() == 2, "threads");
  expect(program.graph(GraphKind::Calls).drawing.nodes.size() >= 3 &&
             !program.graph(GraphKind::ControlFlow, "twice").drawing.edges.empty(),
         "graph");
  expect(program.headers().empty() && program.reachableLines().size() > 10, "headers and reachableLines");
}

void checkTask(const Text& path) {
  const Task task = Task::read(path);
  Criterion criterion;
  expect(addProperty(task.properties.at(0).path, criterion) == "main" &&
             criterion.violations == Texts{"reach_error"},
         "addProperty");
  expect(task.dataModel == "LP64" && task.properties[0].expectedVerdict == "true" &&
             hasText(task.write(path), "sample.c"),
         "Task");
}

}  // namespace

/// Its argument is the folder of this file.
int main(int /*count*/, char** words) try {
  const Text folder = words[1];
  Texts stages;
  Program loaded(
      Input{{folder + "/sample.c"}, "", {"-DUNUSED"}, {"freertos"}, "main", "", [&](const Text& stage) {
              stages.push_back(stage);
            }});
  const Program program = std::move(loaded);
  expect(!stages.empty() && *version() != '\0', "progress and version");
  checkSlices(program);
  checkPrograms(program);
  checkTask(folder + "/sample.yml");
  try {
    program.slice({.calls = {"missing"}});
  } catch (const weft::Error& error) {
    return hasText(error.what(), "missing") ? 0 : 1;
  }
  throw std::logic_error("Error");
} catch (const std::exception& error) {
  std::cerr << "no longer works: " << error.what() << "\n";
  return 1;
}
