// Inserts segments that cross many others, side by side.
//
// Such a segment grows from its start, crossing by crossing. In each turn the plane is cut into
// boxes that hold equally many of these fronts, and each front moves on a little within its box.
// One that cannot, since it is at the edge of the box, is moved by one thread. The boxes do not
// depend on the number of threads, and so neither does the result.
#pragma once

#include <cstddef>
#include <vector>

#include "diagram/build/inserter.hpp"

namespace svd::detail {

// How many sites one thread makes of a piece before it leaves the rest to a turn.
inline constexpr std::size_t sites_per_serial_step = 12;

// One turn: replaces some of the pieces by what remains of them. `serial` must not be confined.
void advance_long_pieces(Graph& graph, const DiagramOptions& options, Inserter& serial,
                         std::vector<Piece>& pieces);

}  // namespace svd::detail
