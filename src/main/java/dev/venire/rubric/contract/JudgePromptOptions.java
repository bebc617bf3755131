package dev.venire.rubric.contract;

import dev.venire.rubric.template.TemplateReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.Contract;
import dev.venire.v1.Reference;
import java.util.List;
import java.util.stream.Stream;

/** A contract's settings for its judges' prompts: what they include besides the task, and how it is presented. */
public record JudgePromptOptions(
        String guidelines,
        List<ReferenceMaterial> materials,
        boolean forbidBlindVotes,
        boolean showThinking,
        FewShotExamples examples,
        int seed,
        boolean keepOptionOrder,
        int evidenceLimit) {
    static JudgePromptOptions of(Contract contract, List<CompiledCriterion> criteria) {
        Limits.checkCount("references", contract.getReferencesCount(), Limits.MAX_REFERENCES);
        if (contract.getEvidenceLimit() < 0) {
            throw new InvalidInputException("evidence_limit", "may not be negative");
        }
        TemplateReader reader = TemplateReader.of(contract.getThinkingFormat());
        return new JudgePromptOptions(
                contract.getGuidelines(),
                Fields.readEach("references", contract.getReferencesList(), JudgePromptOptions::material),
                contract.getForbidBlindVotes(),
                contract.getShowThinking(),
                Fields.read("few_shot", () -> FewShotExamples.of(contract, criteria, reader)),
                contract.getSeed(),
                contract.getKeepOptionOrder(),
                contract.getEvidenceLimit());
    }

    /** Adds materials that are part of the task itself. A judge that cannot see them would be guessing, so none may vote. */
    JudgePromptOptions withRequiredMaterials(List<ReferenceMaterial> required) {
        List<ReferenceMaterial> all =
                Stream.concat(required.stream(), materials.stream()).toList();
        return new JudgePromptOptions(
                guidelines, all, true, showThinking, examples, seed, keepOptionOrder, evidenceLimit);
    }

    private static ReferenceMaterial material(Reference reference) {
        String name = reference.getName().isBlank() ? "unnamed" : Limits.checkId("name", reference.getName());
        return switch (reference.getContentCase()) {
            case TEXT -> new ReferenceMaterial.Text(name, reference.getText());
            case DATA ->
                ReferenceMaterial.Attachment.mediaTypeOf(reference.getData())
                        .map(type -> new ReferenceMaterial.Attachment(name, type, reference.getData()))
                        .orElseThrow(
                                () -> new InvalidInputException("data", "is not a PNG, JPEG, GIF, WebP or PDF file"));
            case CONTENT_NOT_SET -> throw new InvalidInputException("", "needs text or data");
        };
    }
}
