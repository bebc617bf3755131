package dev.venire.grading.jury;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.v1.CriterionResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Property tests with a fixed seed, over juries of one to seven judges that may abstain or fail. */
class JuryPropertiesTest {
    private static final int CASES = 20_000;

    private final Random random = new Random(7);

    @Test
    void lazyAskingEqualsAskingEveryone() {
        for (int i = 0; i < CASES; i++) {
            String first = votes("MMMUUUCx");
            String second = random.nextBoolean() ? votes("MMUUCx") : "";
            double weight = weight();
            String settings = "escalate-below: %s, failed-votes: %s, fall-back: %s"
                    .formatted(pick("0.6", "0.8", "1"), pick("unknown", "drop"), random.nextBoolean());

            CriterionResult lazy = ScriptedVotes.decide(first, second, weight, settings);
            CriterionResult all = ScriptedVotes.decide(first, second, weight, settings + ", ask: all");

            assertThat(outcome(lazy))
                    .as("%s %s %s %s", first, second, weight, settings)
                    .isEqualTo(outcome(all));
        }
    }

    @Test
    void withoutAbstentionsTheLastJudgeAskedCouldAlwaysChangeTheOutcome() {
        for (int i = 0; i < CASES / 20; i++) {
            String votes = votes("MU");
            double weight = weight();
            int needed = ScriptedVotes.decide(votes, "", weight, "").getVotesCount() - 1;

            assertThat(possibleVerdicts(votes.substring(0, needed), votes.length(), weight))
                    .as(votes)
                    .hasSizeGreaterThan(1);
        }
    }

    @Test
    void theOrderOfVotesNeverMatters() {
        for (int i = 0; i < CASES; i++) {
            String first = votes("MMMUUUCx");
            String second = votes("MMUUCx");
            double weight = weight();
            String settings = "failed-votes: " + pick("unknown", "drop");

            assertThat(outcome(ScriptedVotes.decide(shuffled(first), shuffled(second), weight, settings)))
                    .as("%s %s", first, second)
                    .isEqualTo(outcome(ScriptedVotes.decide(first, second, weight, settings)));
        }
    }

    @Test
    void turningVotesIntoFailuresNeverGivesAnotherVerdict() {
        for (int i = 0; i < CASES; i++) {
            String votes = votes("MMUUC");
            String broken = votes.chars()
                    .mapToObj(vote -> random.nextInt(3) == 0 ? "x" : Character.toString(vote))
                    .collect(joining());
            double weight = weight();

            assertThat(ScriptedVotes.verdict(ScriptedVotes.decide(broken, "", weight, "")))
                    .as("%s into %s", votes, broken)
                    .isIn("undecided", referenceVerdict(votes, weight));
        }
    }

    @Test
    void aVerdictStandsExactlyWhenEveryValueOfTheFailedVotesGivesIt() {
        for (int i = 0; i < CASES / 5; i++) {
            String votes = votes("MMUUCx");
            double weight = weight();
            Set<String> possible = possibleVerdicts(votes.replace("x", ""), votes.length(), weight);

            assertThat(ScriptedVotes.verdict(ScriptedVotes.decide(votes, "", weight, "")))
                    .as(votes)
                    .isEqualTo(possible.size() == 1 ? possible.iterator().next() : "undecided");
        }
    }

    @Test
    void anOutageIsAnExcuseExactlyWhenSomeValuesOfItsVotesGiveAVerdict() {
        for (int i = 0; i < CASES / 5; i++) {
            String first = votes("MMUUCxrr");
            String second = random.nextBoolean() ? votes("MUCxrr") : "";
            double weight = weight();
            CriterionResult result = ScriptedVotes.decide(first, second, weight, "ask: all");

            if (!result.hasVerdict()) {
                assertThat(result.getFailure().getSubmissionMayBeCause())
                        .as("%s %s %s", first, second, weight)
                        .isEqualTo(Stream.of("M", "U", "C")
                                .map(vote -> ScriptedVotes.decide(
                                        first.replace("x", vote), second.replace("x", vote), weight, "ask: all"))
                                .noneMatch(CriterionResult::hasVerdict));
            }
        }
    }

    private static Set<String> possibleVerdicts(String known, int seats, double weight) {
        if (known.length() == seats) {
            return Set.of(referenceVerdict(known, weight));
        }
        return Stream.of("M", "U", "C")
                .flatMap(vote -> possibleVerdicts(known + vote, seats, weight).stream())
                .collect(Collectors.toSet());
    }

    private static String referenceVerdict(String votes, double weight) {
        if (2 * CharMatcher.is('C').countIn(votes) > votes.length()) {
            return "CANNOT_ASSESS";
        }
        int lead = CharMatcher.is('M').countIn(votes) - CharMatcher.is('U').countIn(votes);
        return lead > 0 || (lead == 0 && weight < 0) ? "MET" : "UNMET";
    }

    private static List<Object> outcome(CriterionResult result) {
        return List.of(
                ScriptedVotes.verdict(result), result.getEscalated(), result.getDecidedBy(), result.getFellBack());
    }

    private String votes(String alphabet) {
        return random.ints(1 + random.nextInt(7), 0, alphabet.length())
                .mapToObj(i -> alphabet.substring(i, i + 1))
                .collect(joining());
    }

    private String shuffled(String votes) {
        List<String> letters = new ArrayList<>(Splitter.fixedLength(1).splitToList(votes));
        Collections.shuffle(letters, random);
        return String.join("", letters);
    }

    private double weight() {
        return random.nextBoolean() ? 1 : -1;
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
