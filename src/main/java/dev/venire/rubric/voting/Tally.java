package dev.venire.rubric.voting;

import dev.venire.rubric.contract.Scale;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One jury's votes on one criterion so far, in the order in which its judges are asked. Each is an answer on the
 * criterion's {@link Scale}, or a negative marker for a failed vote.
 *
 * <p>The vote of a judge who was not asked, or who failed, is unknown, and an answer stands only if no unknown votes
 * could change it. Under every aggregation, unknown votes do the most against an answer when they all agree, so only
 * those cases are tried.
 */
public record Tally(VoteAggregator aggregator, List<Integer> answers) {
    /** A failed vote that counts as unknown. */
    private static final int FAILED = -1;

    /** A failed vote whose judge is left out of the jury. */
    private static final int DROPPED = -2;

    /** The tally before any judge has been asked. */
    public static Tally empty(VoteAggregator rule) {
        return new Tally(rule, List.of());
    }

    /** The tally once the next judge has voted, or failed to. */
    public Tally with(Vote vote, Scale scale) {
        if (vote.hasVerdict()) {
            return with(scale.answerOf(vote), 1);
        }
        return with(aggregator.isUnknown(vote) ? FAILED : DROPPED, 1);
    }

    /** The tally if the next {@code judges} all gave this answer. */
    public Tally with(int answer, int judges) {
        List<Integer> more = new ArrayList<>(answers.size() + judges);
        more.addAll(answers);
        more.addAll(Collections.nCopies(judges, answer));
        return new Tally(aggregator, more);
    }

    /**
     * The tally in which the judges in these seats have yet to be asked, and no other vote can still come in. It shows
     * what their votes could have decided.
     */
    public Tally reopen(IntPredicate seats) {
        List<Integer> keptAnswers = new ArrayList<>();
        List<Double> keptWeights = new ArrayList<>();
        List<Double> reopenedWeights = new ArrayList<>();
        for (int seat = 0; seat < aggregator.weights().size(); seat++) {
            if (seats.test(seat)) {
                reopenedWeights.add(aggregator.weights().get(seat));
            } else {
                keptAnswers.add(seat < answers.size() ? answers.get(seat) : FAILED);
                keptWeights.add(aggregator.weights().get(seat));
            }
        }
        keptWeights.addAll(reopenedWeights);
        return new Tally(aggregator.withWeights(keptWeights), keptAnswers);
    }

    public int unasked() {
        return aggregator.weights().size() - answers.size();
    }

    public boolean hasFailures() {
        return answers.contains(FAILED);
    }

    /** The jury's answer, if it would be the same whatever the unknown votes were. */
    public OptionalInt answer() {
        if (answers.stream().allMatch(vote -> vote < 0)) {
            return OptionalInt.empty();
        }
        int answer = answerIfUnknownsGave(0);
        int lastAlternative = unasked() > 0 || hasFailures() ? aggregator.abstention() : 0;
        for (int alternative = 1; alternative <= lastAlternative; alternative++) {
            if (answerIfUnknownsGave(alternative) != answer) {
                return OptionalInt.empty();
            }
        }
        return OptionalInt.of(answer);
    }

    /**
     * The share of the whole jury that gave this answer, if the aggregation is by majority. Under any other
     * aggregation, it is the share that gave the most common answer.
     */
    public double agreement(int answer) {
        return aggregator.aggregation() == Aggregation.MAJORITY ? share(answer) : mostCommonShare();
    }

    public double mostCommonShare() {
        return IntStream.rangeClosed(0, aggregator.abstention())
                .mapToDouble(this::share)
                .max()
                .orElseThrow();
    }

    private double share(int answer) {
        return (double) Collections.frequency(answers, answer)
                / aggregator.weights().size();
    }

    private int answerIfUnknownsGave(int unknown) {
        int[] counts = new int[aggregator.abstention() + 1];
        double[] weightSums = new double[counts.length];
        for (int judge = 0; judge < aggregator.weights().size(); judge++) {
            int vote = judge >= answers.size() || answers.get(judge) == FAILED ? unknown : answers.get(judge);
            if (vote != DROPPED) {
                counts[vote]++;
                weightSums[vote] += aggregator.weights().get(judge);
            }
        }
        return aggregator.decide(counts, weightSums);
    }
}
