// The source's words for the memory that a node touches.
#pragma once

#include "ir/program.h"

namespace weft::api {

/// Such as `job->next`. An effect of a library function goes by the argument that leads to its memory, as
/// `pool->lock` for `pthread_mutex_lock(&pool->lock)`. Empty if the source has no word for it.
std::string lvalueOf(const ir::Program& program, ir::NodeId access);

/// The pointer or descriptor that an access goes through: `job->buf` for `job->buf[i]`. Empty if there is
/// none.
std::string pointerOf(const ir::Program& program, ir::NodeId access);

}  // namespace weft::api
