// One function for each output format, and what they share.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "weft/render.h"

namespace weft::report {

std::string renderText(const Result& result, bool colour);
nlohmann::ordered_json toJson(const Result& result);
std::string renderHtml(const Result& result);
std::string renderSarif(const Result& result);
std::string renderDot(const Result& result);
/// The page of a verdict.
std::string renderLanes(const Result& result);
/// A page from files of `report/page/`, with `data` in it.
std::string assemblePage(const char* frame, std::initializer_list<const char*> styles,
                         std::initializer_list<const char*> scripts, const nlohmann::ordered_json& data);
/// The text and the functions of each file, for a page. Of the system's, only those with a line of the
/// result.
nlohmann::ordered_json filesAsJson(const Result& result);

/// Bytes that are not UTF-8, as a path may have, are replaced.
std::string dump(const nlohmann::ordered_json& json, int indent);
const char* nameOf(Precision precision);
const char* nameOf(Follow follow);
const char* nameOf(Verdict verdict);
const char* nameOf(Result::Kind kind);
const char* nameOf(Verification::Verdict verdict);
const char* nameOf(Certainty certainty);
const char* nameOf(Likelihood likelihood);
/// As in `data through job->in, certain`.
std::string dependenceOf(const PathStep& step);
/// As in `write *buffer in memcpy()`.
std::string actionOf(const SharedAccess& access);
/// Its inputs and changes, as in `input() = 3, x = 4`.
std::string valuesOf(const TraceStep& step);
/// As in `waits in pthread_join() for worker`.
std::string waitOf(const BlockedThread& thread);
/// As in `1 thread` and `2 threads`.
std::string counted(std::size_t count, const char* noun);
/// For HTML and XML.
std::string escaped(std::string_view text);
/// `file:line`, or just the file.
std::string placeOf(const Location& location);
/// Without its indentation; empty if there is no such line.
std::string textAt(const Result& result, const Location& location);

}  // namespace weft::report
