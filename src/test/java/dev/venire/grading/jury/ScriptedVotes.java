package dev.venire.grading.jury;

import dev.venire.config.ConfigurationFile;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.trace.Failures;
import dev.venire.support.files.YamlReader;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs deliberations whose votes are given as letters: M is met, U unmet and C cannot assess. The failures are x for an
 * outage, r for a refusal, k for a bad key and b for a judge that is blind to an attachment.
 */
final class ScriptedVotes {
    private static final Map<String, Policy> POLICIES = new ConcurrentHashMap<>();

    private static final Map<Character, Kind> FAILURES =
            Map.of('x', Kind.OUTAGE, 'r', Kind.REFUSED, 'k', Kind.BAD_KEY, 'b', Kind.CANNOT_SEE);

    private ScriptedVotes() {}

    /** The second jury's votes are empty for a policy that does not escalate. */
    static CriterionResult decide(String first, String second, double weight, String settings) {
        String yaml = """
                providers: {p: {api: simulated}}
                judges: {j: {provider: p, model: m}}
                juries: {first: [%s], second: [%s]}
                policies: {default: {jury: first, %s %s}}
                """.formatted(
                        "j,".repeat(first.length()),
                        "j,".repeat(Math.max(1, second.length())),
                        second.isEmpty() ? "" : "escalate-to: second,",
                        settings);
        Policy policy = POLICIES.computeIfAbsent(
                yaml,
                text -> Policy.of(ConfigurationFile.read(Path.of("test"), YamlReader.parse(text, "test"), Map.of())
                        .policies()
                        .get("default")));
        Contract contract = Contract.newBuilder()
                .addCriteria(Criterion.newBuilder().setId("c").setWeight(weight).setRequirement("Holds."))
                .build();
        var criterion = (CompiledCriterion.Judged)
                CompiledContract.of(contract).criteria().get(0);
        Voter voter = (jury, seat) ->
                Uni.createFrom().item(vote((jury.name().equals("first") ? first : second).charAt(seat)));
        // A judge that is down fails its control call in the same way.
        return new Deliberation(policy, criterion, voter, voter::vote)
                .decide()
                .await()
                .indefinitely();
    }

    static String verdict(CriterionResult result) {
        return result.hasVerdict() ? result.getVerdict().name() : "undecided";
    }

    private static Vote vote(char letter) {
        Vote.Builder vote = Vote.newBuilder();
        return (FAILURES.containsKey(letter)
                        ? vote.setFailure(Failures.of(FAILURES.get(letter), "failed"))
                        : vote.setVerdictValue("?MUC".indexOf(letter)))
                .build();
    }
}
