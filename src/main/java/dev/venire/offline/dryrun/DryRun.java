package dev.venire.offline.dryrun;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.config.Configuration;
import dev.venire.grading.contracts.FolderContractRegistry;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.request.RequestValidator;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.Task;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Validates, fingerprints and estimates requests without calling a judge or a database. */
public final class DryRun {
    private final FolderContractRegistry contracts;
    private final RequestValidator validator;

    public DryRun(Configuration configuration, Map<String, CompiledContract> contracts) {
        this.contracts = new FolderContractRegistry(contracts);
        this.validator = new RequestValidator(configuration.policies(), this.contracts);
    }

    /** Whether every check of a valid contract can use this reference answer. */
    public static boolean canRead(Contract contract, String referenceAnswer) {
        try {
            CompiledContract.of(contract).withTask(Task.of("", List.of(), referenceAnswer, List.of()));
            return true;
        } catch (InvalidInputException unreadable) {
            return false;
        }
    }

    /** The error with which this row would be rejected, if any. */
    public Optional<InvalidInputException> findProblem(Row<GradeRequest> row) {
        try {
            if (row.problem() == null) {
                validate(row.value());
            }
            return Optional.ofNullable(row.problem()).map(row::locate);
        } catch (InvalidInputException e) {
            return Optional.of(row.locate(e));
        }
    }

    /**
     * A hash of a request and of everything that decides how it is judged, which excludes limits, prices and keys. It
     * is empty for an invalid request. Result files store it, so the way it is computed must never change.
     */
    public Optional<String> fingerprint(Row<GradeRequest> row) {
        try {
            return Optional.of(fingerprint(row.orThrow()));
        } catch (InvalidInputException invalid) {
            return Optional.empty();
        }
    }

    private String fingerprint(GradeRequest request) {
        ResolvedRequest resolved = validate(request);
        Hasher hasher = Hashing.sha256()
                .newHasher()
                .putString(Prompts.VERSION + resolved.contract().hash(), UTF_8);
        hasher.putBytes(
                request.toBuilder().clearContract().clearTimeBudgetMs().build().toByteArray());
        new TreeMap<>(resolved.policies()).values().forEach(policy -> hasher.putString(policy.identity(), UTF_8));
        return hasher.hash().toString().substring(0, 32);
    }

    /** The system and user messages that a judge would get for a criterion. Empty if they differ between judges. */
    public Optional<List<String>> promptMessages(GradeRequest request, String criterionId) {
        ResolvedRequest resolved = validate(request);
        PromptContext context = new PromptContext(resolved.contract(), resolved.submission());
        return resolved.contract()
                .judged()
                .filter(criterion -> criterion.id().equals(criterionId))
                .findFirst()
                .flatMap(criterion -> new CriterionPrompt(context, criterion).messages());
    }

    public void addToEstimate(UsageEstimate estimate, GradeRequest request) {
        estimate.add(validate(request));
    }

    private ResolvedRequest validate(GradeRequest request) {
        return validator.validate(request, contracts.byName(request.getContractName()));
    }
}
