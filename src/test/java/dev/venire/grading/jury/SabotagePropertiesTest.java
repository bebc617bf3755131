package dev.venire.grading.jury;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.config.ConfigurationFile;
import dev.venire.config.policy.PolicySettings;
import dev.venire.config.policy.TuningSettings;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.scoring.GradeScorer;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.support.files.YamlReader;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.Submission;
import dev.venire.v1.TunedPolicy;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * By making judges fail, a submission gets no more than the higher of two scores: what it gets when they answer, and
 * what the strongest jury gives it. The juries, votes, scales and rules are drawn with a fixed seed.
 */
class SabotagePropertiesTest {
    private static final int CASES = 2_500;
    private static final int MAX_SEATS = 5;
    private static final Vote REFUSED = failed(Kind.REFUSED);
    private static final Vote DOWN = failed(Kind.OUTAGE);

    /** Failures that a submission causes, but that look like an outage. Its judge answers a control call. */
    private static final List<Vote> DISGUISED = Stream.of(Kind.OUTAGE, Kind.TIMEOUT, Kind.TIME_BUDGET)
            .map(kind ->
                    Vote.newBuilder().setFailure(Failures.of(kind, "provoked")).build())
            .toList();

    private final Random random = new Random(3);
    private final Map<String, Policy> policies = new HashMap<>();

    @ParameterizedTest(name = "ask: {0}, fall-back: {1}")
    @CsvSource({"lazy, false", "lazy, true", "all, false", "all, true", "tuned, false", "tuned, true"})
    void makingJudgesFailGainsNothing(String ask, boolean fallBack) {
        int scoredDespiteFailures = 0;
        for (int i = 0; i < CASES; i++) {
            CompiledContract contract = contract(ask.equals("tuned"));
            Policy policy = policy(ask, fallBack);
            List<Vote> honest = votes(criterionOf(contract).scale());
            boolean outage = random.nextBoolean();
            List<Vote> duringOutage = outage ? replaceSome(honest, DOWN) : honest;
            boolean disguised = random.nextBoolean();
            List<Vote> refused = replaceSome(duringOutage, REFUSED);
            List<Vote> sabotaged = disguised ? replaceSome(refused, pick(DISGUISED)) : refused;

            double allowed = Stream.of(
                            grade(contract, policy, honest, Deliberation::decide),
                            grade(contract, policy, duringOutage, Deliberation::decide),
                            grade(contract, policy, honest, Deliberation::secondOpinion))
                    .filter(Grade::hasScore)
                    .mapToDouble(Grade::getScore)
                    .max()
                    .orElseThrow();
            Grade grade = grade(contract, policy, sabotaged, Deliberation::decide);

            if (grade.hasScore()) {
                assertThat(grade.getScore()).as("case %d", i).isLessThanOrEqualTo(allowed);
                scoredDespiteFailures += grade.getCriteria(0).getVotesList().contains(REFUSED) ? 1 : 0;
            } else {
                assertThat(grade.getScoreBounds().getLow()).as("case %d", i).isLessThanOrEqualTo(allowed);
                assertThat(grade.getFailure().getSubmissionMayBeCause() || outage || disguised)
                        .as("case %d must not escape its lower bound", i)
                        .isTrue();
            }
        }
        assertThat(scoredDespiteFailures).isGreaterThan(CASES / 20);
    }

    /** The first jury's votes start at 0, and the second's at {@link #MAX_SEATS}. */
    private static Grade grade(
            CompiledContract contract,
            Policy policy,
            List<Vote> votes,
            Function<Deliberation, Uni<CriterionResult>> asking) {
        Voter voter = (jury, seat) ->
                Uni.createFrom().item(votes.get(seat + (jury.name().equals("first") ? 0 : MAX_SEATS)));
        ControlCaller controls = (jury, seat) ->
                voter.vote(jury, seat).map(vote -> vote.equals(DOWN) ? DOWN : Vote.getDefaultInstance());
        CriterionResult result = asking.apply(new Deliberation(policy, criterionOf(contract), voter, controls))
                .await()
                .indefinitely();
        return new GradeScorer(contract, List.of(result))
                .fill(Grade.newBuilder().addCriteria(result), contract.parse(Submission.getDefaultInstance()))
                .build();
    }

    private CompiledContract contract(boolean binaryByMajority) {
        Criterion.Builder criterion =
                Criterion.newBuilder().setId("c").setRequirement("Holds.").setWeight(pick(List.of(1, -1)));
        Scale.Type type = binaryByMajority ? Scale.Type.BINARY : pick(List.of(Scale.Type.values()));
        if (type != Scale.Type.BINARY) {
            criterion.setScale(Criterion.Scale.valueOf(type.name()));
            Stream.of(0.0, 0.4, 1.0)
                    .forEach(value -> criterion
                            .addOptionsBuilder()
                            .setLabel("worth " + value)
                            .setValue(value));
        }
        criterion.setAggregation(binaryByMajority ? Criterion.Aggregation.MAJORITY : pick(type.aggregations()));
        return CompiledContract.of(Contract.newBuilder()
                .addCriteria(criterion)
                .setCannotAssess(pick(List.of(Contract.CannotAssess.FAIL, Contract.CannotAssess.PARTIAL)))
                .build());
    }

    private Policy policy(String ask, boolean fallBack) {
        String yaml = """
                providers: {p: {api: simulated}}
                judges: {j: {provider: p, model: j}, heavy: {provider: p, model: heavy, weight: 2.5}}
                juries: {first: [%s], second: [%s]}
                policies: {default: {jury: first, escalate-to: second, escalate-below: %s, ask: %s, fall-back: %s}}
                """.formatted(
                        pick(List.of("j, heavy, j", "j, j, j, j", "j, j, heavy, j, j")),
                        pick(List.of("j", "heavy, j", "j, j, heavy", "j, j, j, j, j")),
                        pick(List.of(0.6, 0.8, 1.0)),
                        ask.equals("all") ? "all" : "lazy",
                        fallBack);
        Policy policy = policies.computeIfAbsent(
                yaml,
                text -> Policy.of(ConfigurationFile.read(Path.of("test"), YamlReader.parse(text, "test"), Map.of())
                        .policies()
                        .get(PolicySettings.DEFAULT_NAME)));
        return ask.equals("tuned")
                ? new Policy(
                        policy.settings(), policy.jury(), policy.escalateTo(), policy.aggregations(), tuning(policy))
                : policy;
    }

    /** A stopping rule with random weights, which asks up to three judges of the first jury and one of the second. */
    private TuningSettings tuning(Policy policy) {
        int compactSteps = 1 + random.nextInt(3);
        int steps = compactSteps + random.nextInt(2);
        TunedPolicy.Builder rule = TunedPolicy.newBuilder();
        for (int step = 0; step < steps; step++) {
            rule.addStepsBuilder()
                    .setJudge("j" + step)
                    .setFrontier(step == compactSteps)
                    .setBias(random.nextDouble(-2, 2))
                    .addAllMet(random.doubles(step + 1, 0, 3).boxed().toList())
                    .addAllUnmet(random.doubles(step + 1, -4, 0).boxed().toList())
                    .setStopBelow(random.nextDouble(0.02, 0.3));
        }
        return new TuningSettings(
                new StoppingRule(rule.build()),
                IntStream.range(0, compactSteps).boxed().toList(),
                IntStream.range(0, policy.escalateTo().seats().size()).boxed().toList());
    }

    /** Each jury leans to an answer of its own, so that juries both agree and split. */
    private List<Vote> votes(Scale scale) {
        List<Vote> votes = new ArrayList<>();
        for (int jury = 0; jury < 2; jury++) {
            int leaning = random.nextInt(scale.abstention());
            for (int seat = 0; seat < MAX_SEATS; seat++) {
                int answer = random.nextBoolean() ? leaning : random.nextInt(scale.abstention() + 1);
                votes.add(Vote.newBuilder()
                        .setVerdict(scale.verdict(answer))
                        .setOption(scale.label(answer))
                        .build());
            }
        }
        return votes;
    }

    /** A judge that is down stays down, whatever the submission holds. */
    private List<Vote> replaceSome(List<Vote> votes, Vote failure) {
        return votes.stream()
                .map(vote -> vote.hasVerdict() && random.nextInt(4) == 0 ? failure : vote)
                .toList();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static CompiledCriterion.Judged criterionOf(CompiledContract contract) {
        return (CompiledCriterion.Judged) contract.criteria().get(0);
    }

    private static Vote failed(Kind kind) {
        return Vote.newBuilder().setFailure(Failures.of(kind, "failed")).build();
    }
}
