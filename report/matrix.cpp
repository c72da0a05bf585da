#include "report/matrix.h"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "report/formats.h"

namespace weft::report {

using Json = nlohmann::ordered_json;

namespace {

/// A grid of this many columns fits a terminal of 130 characters.
constexpr std::size_t kMostColumns = 20;

/// A name that several rows have comes with its place.
std::vector<std::string> labelsOf(const Matrix& matrix) {
  std::map<std::string, std::size_t> uses;
  for (const Matrix::Row& row : matrix.rows) ++uses[row.name];
  std::vector<std::string> labels;
  for (const Matrix::Row& row : matrix.rows)
    labels.push_back(uses[row.name] == 1 ? row.name : row.name + "@" + placeOf(row.location));
  return labels;
}

std::string cellOf(const Matrix::Row& row, std::size_t column, std::size_t digits, const Console& console) {
  if (row.sizes[column] == 0) return console.paint(Console::kFaint, fmt::format("{:>{}} ", ".", digits));
  const std::string size = fmt::format("{:>{}}", row.sizes[column], digits);
  return row.crossesThreads[column] ? console.paint(Console::kYellow, size + "*") : size + " ";
}

std::string gridOf(const Matrix& matrix, std::size_t digits, const Console& console) {
  const std::vector<std::string> labels = labelsOf(matrix);
  const std::size_t width = std::ranges::max(labels, {}, &std::string::size).size();
  std::string head = fmt::format("   {:<{}}", "", width);
  for (std::size_t column = 0; column < labels.size(); ++column)
    head += fmt::format("{:>{}}", column + 1, digits + (column == 0 ? 1 : 2));
  std::string out = console.paint(Console::kBold, head) + "\n";
  for (std::size_t row = 0; row < labels.size(); ++row) {
    out += console.paint(Console::kBold, fmt::format("{:>2} {:<{}}", row + 1, printable(labels[row]), width));
    for (std::size_t column = 0; column < labels.size(); ++column)
      out += " " + cellOf(matrix.rows[row], column, digits, console);
    if (out.ends_with(' ')) out.pop_back();
    out += "\n";
  }
  return out + "\nThe statements in the chop from each row to each column; * crosses threads.\n";
}

std::string listOfChops(const Matrix& matrix, std::size_t digits, const Console& console) {
  const std::vector<std::string> labels = labelsOf(matrix);
  std::vector<std::pair<std::size_t, std::size_t>> cells;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    for (std::size_t column = 0; column < labels.size(); ++column) {
      if (matrix.rows[row].sizes[column] > 0) cells.emplace_back(row, column);
    }
  }
  std::ranges::sort(cells, {}, [&](const auto& cell) {
    return std::pair(~matrix.rows[cell.first].sizes[cell.second], cell);
  });
  std::string out;
  for (const auto& [row, column] : cells) {
    out += fmt::format("{} {} -> {}\n", cellOf(matrix.rows[row], column, digits, console),
                       printable(labels[row]), printable(labels[column]));
  }
  return out + "\nThe statements in each chop that has any; * crosses threads.\n";
}

/// A set as pairs of numbers, each the start and the length of a run.
std::vector<std::uint32_t> runsOf(const std::vector<std::uint32_t>& set) {
  std::vector<std::uint32_t> runs;
  for (std::size_t at = 0; at < set.size(); ++at) {
    if (at == 0 || set[at] != set[at - 1] + 1) runs.insert(runs.end(), {set[at], 0});
    ++runs.back();
  }
  return runs;
}

}  // namespace

std::string summaryOf(const Matrix& matrix) {
  std::size_t chops = 0;
  std::size_t crossing = 0;
  for (const Matrix::Row& row : matrix.rows) {
    chops += row.sizes.size() - static_cast<std::size_t>(std::ranges::count(row.sizes, 0U));
    crossing += static_cast<std::size_t>(std::ranges::count(row.crossesThreads, true));
  }
  return fmt::format("{}, {}, {} across threads, precision reach",
                     counted(matrix.rows.size(), matrix.of == MatrixOf::Functions ? "function" : "global"),
                     counted(chops, "chop"), crossing);
}

std::string matrixAsText(const Matrix& matrix, const Console& console) {
  if (matrix.rows.empty()) return "";
  std::size_t largest = matrix.rows.size();
  for (const Matrix::Row& row : matrix.rows)
    largest = std::max<std::size_t>(largest, std::ranges::max(row.sizes));
  const std::size_t digits = fmt::formatted_size("{}", largest);
  return (matrix.rows.size() <= kMostColumns ? gridOf : listOfChops)(matrix, digits, console);
}

Json matrixAsJson(const Matrix& matrix) {
  Json rows = Json::array();
  for (const Matrix::Row& row : matrix.rows) {
    rows.push_back({{"name", row.name},
                    {"file", row.location.file},
                    {"line", row.location.line},
                    {"sizes", row.sizes},
                    {"crosses_threads", row.crossesThreads}});
  }
  return {{"of", matrix.of == MatrixOf::Functions ? "functions" : "globals"},
          {"follow", nameOf(matrix.follow)},
          {"matrix", std::move(rows)}};
}

std::string matrixAsPage(const Result& result) {
  const Matrix& matrix = result.matrix;
  Json data = toJson(result);
  data.erase("lines");
  data["summary"] = summary(result);
  data["labels"] = labelsOf(matrix);
  for (std::size_t index = 0; index < matrix.rows.size(); ++index) {
    std::string& marks = (data["matrix"][index]["crosses_threads"] = "").get_ref<std::string&>();
    for (const bool crosses : matrix.rows[index].crossesThreads) marks += crosses ? '1' : '0';
  }
  data["files"] = filesAsJson(result);
  std::map<std::string, std::size_t> files;
  for (const Json& file : data["files"]) files.emplace(file["path"], files.size());
  data["sets"] = Json::array();
  for (const std::vector<std::uint32_t>& set : matrix.sets) data["sets"].push_back(runsOf(set));
  data["parts"] = Json::array();
  for (const Matrix::Part& part : matrix.parts) {
    // Both are flat lists of pairs: a file and a line; a set of rows and one of columns.
    std::vector<std::size_t> lines;
    std::vector<std::size_t> blocks;
    for (const Location& line : part.lines) lines.insert(lines.end(), {files.at(line.file), line.line});
    for (const Matrix::Block& block : part.blocks) blocks.insert(blocks.end(), {block.rows, block.columns});
    data["parts"].push_back({{"lines", lines}, {"blocks", blocks}});
  }
  return assemblePage("matrix.html", {"report.css", "matrix.css"},
                      {"elements.js", "frame.js", "heat_map.js", "matrix.js"}, data);
}

}  // namespace weft::report
