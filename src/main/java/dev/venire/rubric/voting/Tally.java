package dev.venire.rubric.voting;

import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.trace.Failures;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * One jury's votes on one criterion so far, in the order of its seats.
 *
 * <p>A judge who was not asked and a judge who failed are both unknowns, and an answer stands only if no unknown vote
 * could change it. Under every aggregation, the unknowns do the most against an answer by all voting alike, so only
 * those cases are tried.
 */
public record Tally(VoteAggregator rule, List<Integer> cast) {
    private static final int FAILED = -1;
    private static final int DROPPED = -2;

    /** A jury of which nobody has been asked. */
    public static Tally empty(VoteAggregator rule) {
        return new Tally(rule, List.of());
    }

    /** The tally once the next judge has voted, or failed to. */
    public Tally with(Vote vote, Scale scale) {
        if (vote.hasVerdict()) {
            return with(scale.answerOf(vote), 1);
        }
        return with(rule.dropFailed() && !Failures.isGivenUp(vote.getFailure()) ? DROPPED : FAILED, 1);
    }

    /** The tally if the next {@code judges} all gave this answer. */
    public Tally with(int answer, int judges) {
        List<Integer> more = new ArrayList<>(cast.size() + judges);
        more.addAll(cast);
        more.addAll(Collections.nCopies(judges, answer));
        return new Tally(rule, more);
    }

    public int unasked() {
        return rule.weights().size() - cast.size();
    }

    public boolean hasFailures() {
        return cast.contains(FAILED);
    }

    /** The jury's answer, if it would be the same whatever the unknown votes were. */
    public OptionalInt answer() {
        if (cast.stream().allMatch(vote -> vote < 0)) {
            return OptionalInt.empty();
        }
        int answer = answerIfUnknownsGave(0);
        int corners = unasked() > 0 || hasFailures() ? rule.abstention() : 0;
        for (int corner = 1; corner <= corners; corner++) {
            if (answerIfUnknownsGave(corner) != answer) {
                return OptionalInt.empty();
            }
        }
        return OptionalInt.of(answer);
    }

    /** The share of the whole jury that gave this answer or, unless it is by majority, the most common one. */
    public double agreement(int answer) {
        return rule.aggregation() == Aggregation.MAJORITY ? share(answer) : mostCommonShare();
    }

    public double mostCommonShare() {
        return IntStream.rangeClosed(0, rule.abstention())
                .mapToDouble(this::share)
                .max()
                .orElseThrow();
    }

    private double share(int answer) {
        return (double) Collections.frequency(cast, answer) / rule.weights().size();
    }

    private int answerIfUnknownsGave(int unknown) {
        int[] heads = new int[rule.abstention() + 1];
        double[] mass = new double[heads.length];
        for (int seat = 0; seat < rule.weights().size(); seat++) {
            int vote = seat >= cast.size() || cast.get(seat) == FAILED ? unknown : cast.get(seat);
            if (vote != DROPPED) {
                heads[vote]++;
                mass[vote] += rule.weights().get(seat);
            }
        }
        return rule.decide(heads, mass);
    }
}
