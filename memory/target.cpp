#include "memory/target.h"

#include <algorithm>
#include <numeric>

#include "ir/program.h"

namespace weft::memory {
namespace {

std::int64_t modulo(std::int64_t value, std::int64_t divisor) {
  return ((value % divisor) + divisor) % divisor;
}

bool isHuge(std::int64_t bytes) { return bytes >= kEndless / 2 || bytes <= -kEndless / 2; }

}  // namespace

bool Span::overlaps(const Span& other) const {
  if (first >= other.last + other.width || other.first >= last + width) return false;
  const std::int64_t period = std::gcd(stride, other.stride);
  if (period == 0) return true;
  const std::int64_t distance = modulo(other.first - first, period);
  return distance < width || period - distance < other.width;
}

std::optional<Target> Target::moved(std::int64_t bytes, std::int64_t objectSize) const {
  if (isByteCursor()) return anywhereIn(object);
  if (bounds == Tail) return bytes >= 0 ? *this : anywhereIn(object);
  if (bounds == Spread) return bytes >= 0 && bytes < room ? *this : anywhereIn(object);
  if (isHuge(bytes) || isHuge(first + bytes)) return anywhereIn(object);
  Target result{object, first + bytes, last >= kEndless ? kEndless : last + bytes, stride};
  if (last >= kEndless && first < stride) result.first = modulo(result.first, stride);
  if (result.first < 0) return anywhereIn(object);
  if (objectSize > 0 && result.first > objectSize) return std::nullopt;
  return result;
}

Target Target::stepped(std::int64_t bytes, std::int64_t objectSize) const {
  if (bounds == Spread || bounds == Confined || bounds == Tail)
    return bytes >= 0 ? indexed(bytes) : anywhereIn(object);
  Target result = moved(bytes, objectSize).value_or(anywhereIn(object));
  if (bounds == Around && bytes >= -back && bytes <= room && result.first == first + bytes) {
    result.bounds = Around;
    result.back = back + bytes;
    result.room = room - bytes;
  }
  return result;
}

Target Target::decayed(std::int64_t arraySize) const {
  if (bounds == Spread || bounds == Tail) return arraySize == 0 ? anywhereIn(object) : *this;
  if (arraySize == 0 || stride == 1) return {object, first, last, stride};
  return {object, first, last, stride, 0, std::abs(arraySize), Around, arraySize < 0};
}

Target Target::pastHeader(std::int64_t size) const {
  const bool startsBlock = first == 0 && last == 0 && bounds == None;
  return startsBlock ? Target{.object = object, .first = size, .last = size, .bounds = Tail} : decayed(0);
}

Target Target::indexed(std::int64_t scale) const {
  if (scale == 0 || bounds == Spread || bounds == Tail) return *this;
  const std::int64_t step = std::gcd(stride, isHuge(scale) ? 1 : scale);
  if (bounds == None || (startsStruct && scale == 1)) return {object, first % step, kEndless, step};
  if (bounds == Confined) return {object, first - back + (back % step), last, step, back % step, 0, Confined};
  if (stride != 0)
    return {object, first - back, last - back, stride, scale == 1 ? 1 : 0, back + room, Spread};
  return {object,
          first - back + (back % step),
          std::max(first + room - 1, first - back + (back % step)),
          step,
          back % step,
          0,
          Confined};
}

Span Target::accessed(std::int64_t size) const {
  if (isByteCursor() && size > 1) return {object, 0, kEndless, 1, size};
  if (bounds == Tail) return {object, first, first, 0, kEndless};
  if (bounds == Spread) return {object, first, last, stride, std::max(size, room)};
  // The last element of a confined pointer starts at or before `last`.
  const std::int64_t end = bounds == Confined ? last - ((last - first) % stride) : last;
  if (size > 0 && !isHuge(size)) return {object, first, end, stride, size};
  if (bounds == Confined) return {object, first, last, 1, 1};
  if (bounds == Around && room > 0 && !(startsStruct && size == ir::kRunTimeSize))
    return {object, first, last, stride, room};
  return {object, first, first, 0, kEndless};
}

}  // namespace weft::memory
