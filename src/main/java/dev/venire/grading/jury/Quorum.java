package dev.venire.grading.jury;

import dev.venire.rubric.voting.Tally;
import dev.venire.v1.Criterion.Aggregation;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a jury must reach for its answer to be taken, and how many more judges to ask on the way there.
 *
 * <p>A matter is settled once the judges not yet asked cannot change how it ends: with an answer that is taken, or
 * with none.
 *
 * @param agreement the least agreement with which an answer is taken
 * @param lazy whether to ask only as many judges as are needed
 */
public record Quorum(double agreement, boolean lazy) {
    /** With more endings than this, one of them is assumed to work. That may cost a call, and never a verdict. */
    private static final int MAX_ENDINGS_TRIED = 1_000;

    /** The answer, if it stands and has enough of the jury behind it. */
    public OptionalInt answer(Tally tally) {
        OptionalInt answer = tally.answer();
        return answer.isPresent() && tally.agreement(answer.getAsInt()) >= agreement ? answer : OptionalInt.empty();
    }

    /** How many of the next judges to ask, in parallel. None means that the matter is settled. */
    public int judgesToAsk(Tally tally) {
        if (!lazy) {
            return tally.unasked();
        }
        int judges = 0;
        while (judges < tally.unasked() && roundsOf(tally, judges).noneMatch(this::isSettled)) {
            judges++;
        }
        return judges;
    }

    /**
     * The ways in which a round is expected to go: all alike, or split between the two ends of the scale. Abstentions
     * are planned for only once one has been seen, since the slim chance of a three-way split would otherwise cost
     * every criterion a second round.
     */
    private static Stream<Tally> roundsOf(Tally tally, int judges) {
        List<Double> values = tally.rule().values();
        int abstention = tally.rule().abstention();
        int high = values.indexOf(Collections.max(values));
        int low = values.lastIndexOf(Collections.min(values));
        return IntStream.rangeClosed(0, tally.cast().contains(abstention) ? judges : 0)
                .boxed()
                .flatMap(abstaining -> {
                    Tally rest = tally.with(abstention, abstaining);
                    int voters = judges - abstaining;
                    return Stream.concat(
                            IntStream.range(0, abstention).mapToObj(step -> rest.with(step, voters)),
                            IntStream.range(1, voters)
                                    .mapToObj(first -> rest.with(high, first).with(low, voters - first)));
                });
    }

    private boolean isSettled(Tally tally) {
        return answer(tally).isPresent() || !canStillAnswer(tally);
    }

    /**
     * An answer is best helped by all the rest giving it. The exception is a jury with failed votes and another rule
     * than majority, where it may take a mix to outweigh them.
     */
    private boolean canStillAnswer(Tally tally) {
        int answers = tally.rule().abstention() + 1;
        List<Tally> alike = IntStream.range(0, answers)
                .mapToObj(answer -> tally.with(answer, tally.unasked()))
                .toList();
        if (alike.stream().anyMatch(ending -> answer(ending).isPresent())) {
            return true;
        }
        boolean mixMayHelp = tally.unasked() > 1
                && tally.hasFailures()
                && tally.rule().aggregation() != Aggregation.MAJORITY
                && alike.stream().anyMatch(ending -> ending.mostCommonShare() >= agreement);
        return mixMayHelp
                && (Math.pow(answers, tally.unasked()) > MAX_ENDINGS_TRIED
                        || IntStream.range(0, answers).anyMatch(next -> canStillAnswer(tally.with(next, 1))));
    }
}
