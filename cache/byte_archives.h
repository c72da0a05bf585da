// Two archives for cereal, on bytes in memory. They are its binary ones without the stream, which costs a
// virtual call for each number, and with the objects that saved pointers lead to.
#pragma once

#include <cereal/cereal.hpp>
#include <cstring>
#include <stdexcept>

#include "tpdg/graph.h"
#include "weft/result.h"

namespace weft::cache {

/// The stages point back to those before them, of which there is one each. So a pointer is not saved, but
/// restored by its type. One of any other type does not compile.
using Links = std::tuple<const ir::Program*, const ir::Types*, const tcfg::ThreadedCfg*,
                         const memory::CallGraph*, const memory::Regions*, const tcfg::Flows*,
                         const memory::ModRef*, const tpdg::Concurrency*, decltype(Result::sources)>;

struct Writer : cereal::OutputArchive<Writer, cereal::AllowEmptyClassElision> {
  explicit Writer(Links given) : OutputArchive(this), links(std::move(given)) {}

  void copy(const void* from, std::size_t size) { bytes.append(static_cast<const char*>(from), size); }

  Links links;
  std::string bytes;
};

struct Reader : cereal::InputArchive<Reader, cereal::AllowEmptyClassElision> {
  Reader(Links given, std::string_view all) : InputArchive(this), links(std::move(given)), rest(all) {}

  void copy(void* to, std::size_t size) {
    if (size > rest.size()) throw std::logic_error("an entry of the cache is shorter than what it holds");
    if (size != 0) std::memcpy(to, rest.data(), size);
    rest.remove_prefix(size);
  }

  Links links;
  std::string_view rest;
};

template <class Archive>
concept ByteArchive = std::is_same_v<Archive, Writer> || std::is_same_v<Archive, Reader>;

template <ByteArchive Archive, class Number>
  requires std::is_arithmetic_v<Number>
void serialize(Archive& archive, Number& number) {
  archive.copy(&number, sizeof number);
}

template <ByteArchive Archive, class Value>
void serialize(Archive& archive, cereal::NameValuePair<Value>& pair) {
  archive(pair.value);
}

template <ByteArchive Archive, class Value>
void serialize(Archive& archive, cereal::SizeTag<Value>& tag) {
  archive(tag.size);
}

template <class Value>
void save(Writer& archive, const cereal::BinaryData<Value>& block) {
  archive.copy(block.data, block.size);
}

template <class Value>
void load(Reader& archive, cereal::BinaryData<Value>& block) {
  archive.copy(block.data, block.size);
}

}  // namespace weft::cache

CEREAL_SETUP_ARCHIVE_TRAITS(weft::cache::Reader, weft::cache::Writer)
