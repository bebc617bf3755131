package dev.venire.offline.tuning;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.results.VotesFile;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedData;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Multi;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests that tuned policies meet their target, and that the engine follows them as the replay predicts. */
class TunerTest extends EngineTestBase {
    private static final Ballot.Juries JURIES =
            VotesFile.withCosts(List.of("c1", "c2", "c3"), List.of("f1"), Map.of(), 33, false);

    @ParameterizedTest
    @CsvSource({"codefeedback, 0.10", "triviaqa, 0.27"})
    void recordedVotesReachTheTargetCheaplyAndTheEngineDoesWhatWasPredicted(String set, double maxCost) {
        Path file = SharedData.path("votes/" + set + ".jsonl");
        Ballot.Juries juries = VotesFile.readJuries(file, List.of(), List.of(), 33);
        List<Ballot> ballots = VotesFile.read(file, juries, problem -> fail(problem.getMessage())).stream()
                .filter(ballot -> ballot.frontierVerdict() != BinaryVote.NOTHING)
                .toList();

        Tuner.Result result = Tuner.tune(ballots, juries, 0.99, 0);

        JsonNode figures =
                ProtoJson.parse(OutputFiles.prettyJson(result.figures().asMap()));
        System.out.println(set + ": " + figures.at("/rules/0"));
        assertThat(figures.at("/rules/0/agreement").asDouble()).isGreaterThanOrEqualTo(0.99);
        assertThat(figures.at("/rules/0/cost").asDouble()).isBetween(0.01, maxCost);

        OutputFiles.writeJson(folder.resolve("policy.json"), result.policy());
        // The policy sees only the votes, so one ballot can represent all the ballots with the same votes.
        List<List<Ballot>> groups = List.copyOf(ballots.stream()
                .collect(groupingBy(Ballot::votes, LinkedHashMap::new, toList()))
                .values());
        List<Grade> grades = replay(groups.stream().map(group -> group.get(0)).toList(), juries);
        PolicyFit fit = new PolicyFit(VotePatternCount.of(ballots), juries);
        StoppingRule rule = new StoppingRule(result.policy());
        double cost = 0;
        for (Grade grade : grades) {
            Ballot ballot = groups.get(grade.getIndex()).get(0);
            PolicyReplay.Decision predicted = fit.decide(rule, ballot.votes());
            CriterionResult decided = grade.getCriteria(0);
            assertThat(decided.getVotesList().stream().map(Vote::getJudge).toList())
                    .isEqualTo(predicted.asked().stream().map(juries::judgeIn).toList());
            assertThat(BinaryVote.of(decided.getVerdict()))
                    .isEqualTo(
                            predicted.verdict() == BinaryVote.NOTHING ? ballot.frontierVerdict() : predicted.verdict());
            assertThat(decided.getEscalated()).isEqualTo(predicted.escalated(juries));
            cost += groups.get(grade.getIndex()).size()
                    * decided.getVotesList().stream()
                            .mapToDouble(vote -> juries.costs().get(vote.getJudge()))
                            .sum();
        }
        assertThat(cost / (ballots.size() * juries.costOf(juries.frontierSeats())))
                .isCloseTo(figures.at("/policy_on_all_ballots/cost").asDouble(), within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({
        "300, 0.1, too thin: this target needs 600 ballots",
        "2000, 0.5, no cheap policy meets the target",
        "2000, 0.01, ''"
    })
    void explainsWhyNoPolicyCanBeFitted(int count, double errorRate, String problem) {
        Random random = new Random(1);
        List<Ballot> ballots = IntStream.range(0, count)
                .mapToObj(i -> new Ballot(
                        "q" + i,
                        Stream.generate(() -> BinaryVote.ofAnswer(random.nextDouble() < errorRate ? 1 - i % 2 : i % 2))
                                .limit(3)
                                .toList(),
                        List.of(BinaryVote.ofAnswer(i % 2)),
                        BinaryVote.NOTHING,
                        -1))
                .toList();

        Tuner.Result result = Tuner.tune(ballots, JURIES, 0.99, 0);

        assertThat(result.problem()).contains(problem);
        assertThat(result.policy() == null).isEqualTo(!problem.isEmpty());
    }

    private List<Grade> replay(List<Ballot> ballots, Ballot.Juries juries) {
        List<String> judges = Stream.concat(juries.compact().stream(), juries.frontier().stream())
                .toList();
        provider.answers(call -> {
            if (call.prompt().contains("# Submission\n(None.)")) {
                // A missing vote is a rejected call, which is followed by this control call.
                return verdict("MET");
            }
            Ballot ballot = ballots.get(Integer.parseInt(call.prompt().replaceFirst("(?s).*\n#(\\d+)\n.*", "$1")));
            BinaryVote vote = ballot.votes().get(judges.indexOf(call.model()));
            return vote == BinaryVote.NOTHING ? FakeProvider.error(400, "no vote was recorded") : verdict(vote.name());
        });
        start("""
                providers: {fake: {api: openai, base-url: "%s"}}
                judges: {%s}
                juries: {compact: %s, frontier: %s}
                policies: {default: {jury: compact, escalate-to: frontier, ask: tuned, tuned: policy.json, failed-votes: drop}}
                """.formatted(
                        provider.url(),
                        judges.stream()
                                .map(name -> name + ": {provider: fake, model: " + name + "}")
                                .collect(joining(", ")),
                        juries.compact(),
                        juries.frontier()));
        return engine.streams()
                .grade(
                        Caller.ANONYMOUS,
                        Multi.createFrom().range(0, ballots.size()).map(i -> Row.of(Fixtures.request("", "#" + i))))
                .collect()
                .asList()
                .await()
                .atMost(Duration.ofMinutes(2));
    }
}
