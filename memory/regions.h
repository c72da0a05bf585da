// Partitions memory into regions: bytes, of any objects, that every node accesses alike. Each region is one
// variable of memory SSA, so merging such bytes saves vertices and loses no precision.
#pragma once

#include "memory/points_to.h"

namespace weft::memory {

using RegionId = Id<struct RegionTag>;
using AccessId = Id<struct AccessTag>;

struct Region {
  /// One of its parts, to name it by.
  Span sample;
  /// The function whose locals it is part of, if any.
  ir::FunctionId owner;
  bool escaping = false;
  /// It is a local that is only accessed by name, so each call of the owner has its own copy, even in
  /// recursion.
  bool framePrivate = false;
  /// Nothing but its initialiser writes it.
  bool constant = true;
  std::vector<AccessId> readers;
  std::vector<AccessId> writers;
};

/// What a group of nodes with the same addresses and size touches.
struct Access {
  /// Ascending. Bytes that nothing writes are in no region.
  std::vector<RegionId> regions;
  std::vector<ir::NodeId> nodes;
  /// Set if it is the same bytes of one variable each time, though perhaps of several instances of it.
  std::optional<Span> exact;
  bool reads = false;
  bool writes = false;
  bool touchesChannel = false;
};

struct Regions {
  /// The loads and stores whose pointer leads to no known object.
  std::vector<ir::NodeId> stray;
  Table<RegionId, Region> regions;
  Table<AccessId, Access> accesses;
  /// None for a node that touches no memory or cannot run.
  Table<ir::NodeId, AccessId> ofNode;

  std::span<const RegionId> touchedBy(ir::NodeId node) const {
    if (!ofNode[node]) return {};
    return accesses[ofNode[node]].regions;
  }
  /// The nodes that may write what a node touches. Ascending.
  std::vector<ir::NodeId> writersOf(ir::NodeId node) const;
};

Regions partitionMemory(const ir::Program& program, const PointsTo& pointsTo);

}  // namespace weft::memory
