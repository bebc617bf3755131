package dev.venire.offline.tuning;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.venire.rubric.voting.BinaryVote;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The votes of every judge of the compact and the frontier jury on one binary criterion of one submission.
 *
 * @param id {@code question/run/item}, where the run is the model that wrote the submission
 * @param gold the true label, or NOTHING if there is none
 * @param characters the submission's length, or -1 if it is unknown
 */
public record Ballot(String id, List<BinaryVote> compact, List<BinaryVote> frontier, BinaryVote gold, int characters) {
    /**
     * The names of the judges on each jury, and the cost of one call to each judge. Costs may be in any common unit.
     */
    public record Juries(List<String> compact, List<String> frontier, Map<String, Double> costs, boolean simulated) {
        /** A seat is an index into {@link Ballot#votes}: the compact judges come first, then the frontier judges. */
        List<Integer> compactSeats() {
            return IntStream.range(0, compact.size()).boxed().toList();
        }

        List<Integer> frontierSeats() {
            return IntStream.range(compact.size(), compact.size() + frontier.size())
                    .boxed()
                    .toList();
        }

        String judgeIn(int seat) {
            return seat < compact.size() ? compact.get(seat) : frontier.get(seat - compact.size());
        }

        double costOf(List<Integer> seats) {
            double cost = 0;
            for (int seat : seats) {
                cost += requireNonNull(costs.get(judgeIn(seat)));
            }
            return cost;
        }
    }

    List<BinaryVote> votes() {
        return Stream.concat(compact.stream(), frontier.stream()).toList();
    }

    String question() {
        return Splitter.on('/').split(id).iterator().next();
    }

    String run() {
        List<String> parts = Splitter.on('/').splitToList(id);
        return parts.size() > 2 ? parts.get(1) : "";
    }

    /** Returns the frontier jury's majority, which is the reference that cheaper policies are compared with. */
    BinaryVote frontierVerdict() {
        return majority(frontier);
    }

    /** Returns the majority of the votes that were cast, or NOTHING for a tie. */
    static BinaryVote majority(List<BinaryVote> votes) {
        int lead = Collections.frequency(votes, BinaryVote.MET) - Collections.frequency(votes, BinaryVote.UNMET);
        return lead > 0 ? BinaryVote.MET : lead < 0 ? BinaryVote.UNMET : BinaryVote.NOTHING;
    }

    /** Returns the size of the minority, capped at 2, or -1 if any judge did not vote. */
    static int dissentSeverity(List<BinaryVote> votes) {
        return votes.contains(BinaryVote.NOTHING)
                ? -1
                : Math.min(
                        2,
                        Math.min(
                                Collections.frequency(votes, BinaryVote.MET),
                                Collections.frequency(votes, BinaryVote.UNMET)));
    }
}
