package dev.venire.grading.jury;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.voting.Tally;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks every aggregation, with weights, options and failures, against a brute-force search of the unknown votes. */
class AggregationPropertiesTest {
    private static final Vote FAILED =
            Vote.newBuilder().setFailure(Failures.of(Kind.OUTAGE, "down")).build();

    private final Random random = new Random(11);

    static Stream<Arguments> rules() {
        return Stream.of(Scale.Type.values())
                .flatMap(type -> type.aggregations().stream()
                        .filter(aggregation -> type == Scale.Type.BINARY || aggregation != Aggregation.UNANIMOUS)
                        .map(aggregation -> arguments(type, aggregation)));
    }

    @ParameterizedTest
    @MethodSource("rules")
    void lazyAskingEndsAsAskingEveryoneAndAnAnswerStandsOnlyIfNoFailedVoteCouldChangeIt(
            Scale.Type type, Aggregation aggregation) {
        for (int i = 0; i < 400; i++) {
            List<Double> values = type == Scale.Type.BINARY
                    ? List.of(1.0, 0.0)
                    : random.ints(2 + random.nextInt(3), 0, 5)
                            .mapToObj(n -> n / 4.0)
                            .toList();
            List<Double> weights = random.ints(1 + random.nextInt(5), 1, 4)
                    .mapToObj(n -> n / 10.0)
                    .toList();
            VoteAggregator rule = new VoteAggregator(
                    aggregation, 2.0 / 3, values, random.nextBoolean(), weights, random.nextInt(4) == 0);
            List<Integer> votes =
                    random.ints(weights.size(), -1, values.size() + 1).boxed().toList();
            Quorum quorum = new Quorum(List.of(0.0, 0.6, 0.8).get(random.nextInt(3)), true);
            Tally everyone = count(Tally.empty(rule), votes);

            Tally lazy = Tally.empty(rule);
            for (int judges = quorum.judgesToAsk(lazy); judges > 0; judges = quorum.judgesToAsk(lazy)) {
                lazy = count(
                        lazy,
                        votes.subList(lazy.answers().size(), lazy.answers().size() + judges));
            }

            assertThat(quorum.acceptedAnswer(lazy))
                    .as("%s %s %s", rule, votes, quorum)
                    .isEqualTo(quorum.acceptedAnswer(everyone));
            if (!rule.dropFailed()) {
                Set<OptionalInt> possible =
                        possibleAnswers(Tally.empty(rule), votes).collect(Collectors.toSet());
                assertThat(everyone.answer())
                        .as("%s %s", rule, votes)
                        .isEqualTo(possible.size() == 1 ? possible.iterator().next() : OptionalInt.empty());
            }
        }
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            MMMMU, supermajority,           MET
            MMMUU, supermajority,           CANNOT_ASSESS
            MMUC,  supermajority,           MET
            MMMMU, abstain-on-disagreement, CANNOT_ASSESS
            UUC,   abstain-on-disagreement, UNMET
            """)
    void strictAggregationsAbstainWithoutEnoughAgreement(String votes, String aggregation, String verdict) {
        assertThat(ScriptedVotes.verdict(ScriptedVotes.decide(votes, "", 1, "aggregation: " + aggregation)))
                .isEqualTo(verdict);
    }

    private static Tally count(Tally from, List<Integer> votes) {
        Tally tally = from;
        for (int vote : votes) {
            tally = vote < 0 ? tally.with(FAILED, Scale.BINARY) : tally.with(vote, 1);
        }
        return tally;
    }

    private static Stream<OptionalInt> possibleAnswers(Tally tally, List<Integer> votes) {
        if (tally.unasked() == 0) {
            return Stream.of(tally.answer());
        }
        int vote = votes.get(tally.answers().size());
        return (vote < 0 ? IntStream.rangeClosed(0, tally.aggregator().abstention()) : IntStream.of(vote))
                .boxed()
                .flatMap(answer -> possibleAnswers(tally.with(answer, 1), votes));
    }
}
