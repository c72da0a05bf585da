#include "report/promela/export.h"
std::string weft::report::promela::exportModel(const tpdg::Graph&, const Criterion&, const ModelOptions&) { throw Error("x"); }
