package dev.venire.grading.jury;

import dev.venire.rubric.voting.Tally;
import dev.venire.v1.Criterion.Aggregation;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The agreement that a jury must reach for its answer to be accepted, and the number of judges to ask next.
 *
 * <p>A tally is <em>settled</em> once the judges not yet asked cannot change the outcome, whether that outcome is an
 * accepted answer or none.
 *
 * @param minAgreement the minimum agreement at which an answer is accepted
 * @param lazy whether to ask only as many judges as are needed
 */
public record Quorum(double minAgreement, boolean lazy) {
    /**
     * If more outcomes than this are possible, they are not searched, and one is assumed to give an answer. A wrong
     * assumption costs extra calls, but never changes a verdict.
     */
    private static final int MAX_OUTCOMES_TRIED = 1_000;

    /** The tally's answer, if it has one and enough of the jury agrees with it. */
    public OptionalInt acceptedAnswer(Tally tally) {
        OptionalInt answer = tally.answer();
        return answer.isPresent() && tally.agreement(answer.getAsInt()) >= minAgreement ? answer : OptionalInt.empty();
    }

    /**
     * The number of judges to ask next, in parallel. When asking lazily, it is the smallest round that could settle the
     * tally. Zero means that the tally is settled.
     */
    public int judgesToAsk(Tally tally) {
        if (!lazy) {
            return tally.unasked();
        }
        int judges = 0;
        while (judges < tally.unasked() && expectedTallies(tally, judges).noneMatch(this::isSettled)) {
            judges++;
        }
        return judges;
    }

    /**
     * The tallies to plan for after a round of this size: its judges all vote alike, or they split between the two ends
     * of the scale. Abstentions are planned for only after one has been seen, since the small chance of a three-way
     * split would otherwise cost every criterion a second round.
     */
    private static Stream<Tally> expectedTallies(Tally tally, int judges) {
        List<Double> values = tally.aggregator().values();
        int abstention = tally.aggregator().abstention();
        int high = values.indexOf(Collections.max(values));
        int low = values.lastIndexOf(Collections.min(values));
        return IntStream.rangeClosed(0, tally.answers().contains(abstention) ? judges : 0)
                .boxed()
                .flatMap(abstaining -> {
                    Tally withAbstentions = tally.with(abstention, abstaining);
                    int voters = judges - abstaining;
                    return Stream.concat(
                            IntStream.range(0, abstention).mapToObj(step -> withAbstentions.with(step, voters)),
                            IntStream.range(1, voters)
                                    .mapToObj(highVotes -> withAbstentions
                                            .with(high, highVotes)
                                            .with(low, voters - highVotes)));
                });
    }

    private boolean isSettled(Tally tally) {
        return acceptedAnswer(tally).isPresent() || !canStillReachAnswer(tally);
    }

    /**
     * Whether the remaining judges could still produce an accepted answer. The best case for an answer is that they all
     * give it. The exception is a jury with failed votes and an aggregation other than majority, where it may take a
     * mix of answers to outweigh the failed votes.
     */
    boolean canStillReachAnswer(Tally tally) {
        int possibleAnswers = tally.aggregator().abstention() + 1;
        List<Tally> unanimousOutcomes = IntStream.range(0, possibleAnswers)
                .mapToObj(answer -> tally.with(answer, tally.unasked()))
                .toList();
        if (unanimousOutcomes.stream()
                .anyMatch(outcome -> acceptedAnswer(outcome).isPresent())) {
            return true;
        }
        boolean mixMayHelp = tally.unasked() > 1
                && tally.hasFailures()
                && tally.aggregator().aggregation() != Aggregation.MAJORITY
                && unanimousOutcomes.stream().anyMatch(outcome -> outcome.mostCommonShare() >= minAgreement);
        return mixMayHelp
                && (Math.pow(possibleAnswers, tally.unasked()) > MAX_OUTCOMES_TRIED
                        || IntStream.range(0, possibleAnswers)
                                .anyMatch(next -> canStillReachAnswer(tally.with(next, 1))));
    }
}
