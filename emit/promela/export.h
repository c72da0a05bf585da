// Writes Promela. SPIN schedules the threads, stores the states and checks the property. A step of a thread
// is taken by weft's machine, which is in the model as embedded C. See docs/design/emit.md.
#pragma once

#include "machine/image.h"

namespace weft::emit::promela {

/// A model that has the program in it, and needs only SPIN. Throws `Error` with all that the machine cannot
/// run.
std::string exportModel(const machine::Layout& layout, const machine::Code& code,
                        const machine::Property& property, const machine::Bounds& bounds, bool isAbstraction);

/// A model for any program with these claims, and at most so many threads. It reads the image from
/// `kImageFile`.
std::string modelForImages(const machine::Code& code, const machine::Property& property,
                           std::uint32_t threads);
constexpr const char* kImageFile = "image";

/// The macros that SPIN's verifier must be compiled with.
std::vector<std::string> definitionsFor(const machine::Property& property, std::uint32_t threads);

}  // namespace weft::emit::promela
