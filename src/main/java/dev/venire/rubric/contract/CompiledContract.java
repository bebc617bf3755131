package dev.venire.rubric.contract;

import com.google.common.hash.Hashing;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.Submission;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A valid contract. Until it has been {@linkplain #filled filled} it is a template, whose checks may lack references.
 *
 * @param hash the SHA-256 of the contract's protobuf encoding
 * @param size the length of that encoding, in bytes
 */
public record CompiledContract(
        Task task,
        JudgePromptOptions promptOptions,
        List<CompiledCriterion> criteria,
        ScoringRules scoring,
        GamingOptions gamingOptions,
        Contract source,
        String hash,
        int size) {
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    /** Compiles a contract, or throws with the path of the first field that is wrong. */
    public static CompiledContract of(Contract contract) {

        List<CompiledCriterion> criteria = CriteriaCompiler.compile(contract.getCriteriaList());
        return new CompiledContract(
                Task.of(contract.getTaskPrompt(), contract.getTaskMessagesList(), contract.getReferenceAnswer()),
                JudgePromptOptions.of(contract, criteria),
                criteria,
                ScoringRules.of(contract),
                GamingOptions.of(contract),
                contract,
                hashOf(contract),
                contract.getSerializedSize());
    }

    public static String hashOf(Contract contract) {
        return Hashing.sha256().hashBytes(contract.toByteArray()).toString();
    }

    public static boolean isHash(String text) {
        return HASH.matcher(text).matches();
    }

    /** The contract for one request, which may supply the task and the reference answer. */
    public CompiledContract filled(Task supplied) {
        Task whole = task.overriddenBy(supplied);
        List<CompiledCriterion> ready = Fields.each(
                "criteria",
                criteria,
                criterion -> criterion instanceof CompiledCriterion.Checked checked
                        ? checked.given(whole.referenceAnswer())
                        : ((CompiledCriterion.Judged) criterion).given(whole.referenceAnswer()));
        return new CompiledContract(
                whole,
                promptOptions,
                ready,
                scoring,
                gamingOptions,
                source,
                hash,
                size + supplied.prompt().length() + supplied.referenceAnswer().length());
    }

    public Stream<CompiledCriterion.Judged> judged() {
        return criteria.stream()
                .filter(CompiledCriterion.Judged.class::isInstance)
                .map(CompiledCriterion.Judged.class::cast);
    }

    /** The work, if it has the evidence that the code checks need. A check that cannot be made must not read as unmet. */
    public ParsedSubmission parse(Submission submission) {
        ParsedSubmission parsed = ParsedSubmission.of(submission);
        for (CompiledCriterion criterion : criteria) {
            if (criterion instanceof CompiledCriterion.Checked checked) {
                checked.check().missingFrom(parsed.evidence()).ifPresent(part -> {
                    throw new InvalidInputException(
                            "evidence." + part,
                            "is required by criterion " + InvalidInputException.quote(criterion.id()));
                });
            } else if (criterion instanceof CompiledCriterion.Judged judged
                    && judged.judging().needsEvidence()
                    && parsed.evidence().isEmpty()) {
                throw new InvalidInputException(
                        "evidence", "is required by criterion " + InvalidInputException.quote(criterion.id()));
            }
        }
        return parsed;
    }

    public int judgedCriteria() {
        return (int) judged().count();
    }
}
