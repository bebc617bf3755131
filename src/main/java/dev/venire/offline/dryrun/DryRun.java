package dev.venire.offline.dryrun;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.config.Configuration;
import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.request.ContractRegistry;
import dev.venire.grading.request.RequestValidator;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Says what would become of a request, without calling anyone. */
public final class DryRun {
    private final RequestValidator intake;

    public DryRun(Configuration configuration, Map<String, CompiledContract> contracts) {
        this.intake = new RequestValidator(configuration.policies(), new ContractRegistry(contracts, null));
    }

    /** Why a row would be rejected, if it would be. */
    public Optional<InvalidInputException> problemWith(Row<GradeRequest> row) {
        try {
            if (row.problem() == null) {
                intake.accept(row.value());
            }
            return Optional.ofNullable(row.problem()).map(row::locate);
        } catch (InvalidInputException e) {
            return Optional.of(row.locate(e));
        }
    }

    /** The grade of a row that is not even sent. */
    public static Grade.Builder rejection(Row<GradeRequest> row, InvalidInputException problem) {
        return RequestValidator.rejected(RequestValidator.echo(row.value()), row.locate(problem)).toBuilder();
    }

    /** A hash of a valid request and of all that decides how it is judged. Limits, prices and keys are not in it. */
    public Optional<String> fingerprint(Row<GradeRequest> row) {
        try {
            return Optional.of(fingerprint(row.orThrow()));
        } catch (InvalidInputException invalid) {
            return Optional.empty();
        }
    }

    private String fingerprint(GradeRequest request) {
        ResolvedRequest resolved = intake.accept(request);
        Hasher hasher = Hashing.sha256()
                .newHasher()
                .putString(Prompts.VERSION + resolved.contract().hash(), UTF_8);
        hasher.putBytes(
                request.toBuilder().clearContract().clearTimeBudgetMs().build().toByteArray());
        new TreeMap<>(resolved.policies()).values().forEach(policy -> hasher.putString(policy.identity(), UTF_8));
        return hasher.hash().toString().substring(0, 32);
    }

    /** The two messages that put a judged criterion to a judge, unless they depend on who that is. */
    public Optional<List<String>> prompt(GradeRequest request, String criterionId) {
        ResolvedRequest resolved = intake.accept(request);
        PromptContext context = new PromptContext(resolved.contract(), resolved.submission(), CallOptions.ONE_OFF);
        return resolved.contract()
                .judged()
                .filter(criterion -> criterion.id().equals(criterionId))
                .findFirst()
                .flatMap(criterion -> new CriterionPrompt(context, criterion).prompt());
    }

    public void addTo(UsageEstimate estimate, GradeRequest request) {
        estimate.add(intake.accept(request));
    }
}
