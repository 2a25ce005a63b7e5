#include "diagram/build/long_pieces.hpp"

#include <algorithm>
#include <deque>
#include <span>

#include "base/parallel.hpp"

namespace svd::detail {
namespace {

constexpr std::size_t sites_per_turn = 48;  // For each piece.
constexpr std::size_t most_per_box = 96;
constexpr std::size_t fewest_to_share = 32;
constexpr std::ptrdiff_t most_per_turn = 4096;  // This bounds the indices that are set aside.

class Turn {
 public:
  Turn(Graph& graph, const DiagramOptions& options, Inserter& serial)
      : graph_(graph), options_(options), serial_(serial) {}

  // Halves the pieces by their starts until there are few in each box, and at least once.
  void share_out(std::span<Piece> pieces, const Box& box) {
    Box starts;
    for (const Piece& piece : pieces) starts.include(graph_.sites[piece.from].xy);
    double Point::*const axis = starts.width() > starts.height() ? &Point::x : &Point::y;
    const auto start_of = [&](const Piece& piece) { return graph_.sites[piece.from].xy.*axis; };
    const std::size_t half = pieces.size() / 2;
    std::ranges::nth_element(pieces, pieces.begin() + std::ssize(pieces) / 2, {}, start_of);
    Box low = box;
    Box high = box;
    low.max.*axis = high.min.*axis = start_of(pieces[half]);
    for (const auto& [part, own_box] :
         {std::pair(pieces.first(half), low), std::pair(pieces.subspan(half), high)}) {
      if (half > most_per_box) {
        share_out(part, own_box);
      } else {
        shares_.emplace_back(graph_, options_, part, own_box);
        serial_.lend_sites(shares_.back().inserter, part.size() * sites_per_turn);
      }
    }
  }

  void take(std::vector<Piece>& rest) {
    run_tasks(shares_.size(), options_.threads, [&](std::size_t i) { shares_[i].advance(); });
    for (Share& share : shares_) {
      serial_.settle_with(share.inserter);
      serial_.predicates().counts() += share.inserter.predicates().counts();
      rest.insert(rest.end(), share.rest.begin(), share.rest.end());
    }
    for (const Share& share : shares_) {
      for (const Piece& piece : share.stuck) {
        serial_.try_insert_piece(piece, sites_per_serial_step, rest);
      }
    }
  }

 private:
  struct alignas(64) Share {
    Share(Graph& graph, const DiagramOptions& options, std::span<const Piece> own, const Box& box)
        : pieces(own), inserter(graph, options, nullptr, {graph.sites, box}) {}

    void advance() {
      for (const Piece& piece : pieces) {
        if (inserter.try_insert_piece(piece, sites_per_turn, rest)) continue;
        stuck.push_back(piece);
        rest.pop_back();
      }
    }

    std::span<const Piece> pieces;
    Inserter inserter;
    std::vector<Piece> rest;
    std::vector<Piece> stuck;
  };

  Graph& graph_;
  const DiagramOptions& options_;
  Inserter& serial_;
  std::deque<Share> shares_;
};

}  // namespace

void advance_long_pieces(Graph& graph, const DiagramOptions& options, Inserter& serial,
                         std::vector<Piece>& pieces) {
  std::vector<Piece> moving(pieces.end() - std::min(std::ssize(pieces), most_per_turn),
                            pieces.end());
  pieces.resize(pieces.size() - moving.size());
  if (moving.size() < fewest_to_share) {
    for (const Piece& piece : moving) serial.try_insert_piece(piece, sites_per_turn, pieces);
    return;
  }
  Turn turn(graph, options, serial);
  turn.share_out(moving, {{-unbounded, -unbounded}, {unbounded, unbounded}});
  turn.take(pieces);
}

}  // namespace svd::detail
