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
 * Two whole juries' votes on one binary criterion of one submission.
 *
 * @param id up to its first slash it names the question, and up to its second the model that answered
 * @param characters the submission's length, or -1 where that is unknown
 */
public record Ballot(String id, List<BinaryVote> compact, List<BinaryVote> frontier, BinaryVote gold, int characters) {
    /** Who sat on the juries, and what one call to each costs, in any one unit. */
    public record Juries(List<String> compact, List<String> frontier, Map<String, Double> costs, boolean simulated) {
        /** Seats are numbered through both juries. */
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

    /** What the cheaper ways of deciding are held against. */
    BinaryVote reference() {
        return majority(frontier);
    }

    /** Of the votes that exist. A tie says nothing. */
    static BinaryVote majority(List<BinaryVote> votes) {
        int lead = Collections.frequency(votes, BinaryVote.MET) - Collections.frequency(votes, BinaryVote.UNMET);
        return lead > 0 ? BinaryVote.MET : lead < 0 ? BinaryVote.UNMET : BinaryVote.NOTHING;
    }

    /** How many dissented, with two standing for more, or -1 unless every judge voted. */
    static int dissent(List<BinaryVote> votes) {
        return votes.contains(BinaryVote.NOTHING)
                ? -1
                : Math.min(
                        2,
                        Math.min(
                                Collections.frequency(votes, BinaryVote.MET),
                                Collections.frequency(votes, BinaryVote.UNMET)));
    }
}
