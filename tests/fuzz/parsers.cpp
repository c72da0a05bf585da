// For libFuzzer. The first byte picks the parser. Each may refuse its input, but must not crash or hang.
#include <stdexcept>

#include "frontend/library/models.h"
#include "properties/ltl.h"
#include "properties/property.h"
#include "slicer/criteria/coverage.h"
#include "source/text.h"
#include "weft/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string text(data + 1, data + size);
  try {
    weft::Criterion criterion;
    switch (data[0]) {
      case 'p': weft::Place::parse(text); break;
      case 'l': weft::properties::parseLtl(text).places(); break;
      case 'm': weft::frontend::Models().add(weft::source::decode("input", text)); break;
      case 's': weft::properties::parseProperty(weft::source::decode("input", text), criterion); break;
      case 'c': weft::slicer::parseCoverage(weft::source::decode("input", text)); break;
      default: return -1;
    }
  } catch (const weft::Error&) {
    return 0;
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
