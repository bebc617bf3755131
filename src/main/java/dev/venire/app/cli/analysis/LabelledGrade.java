package dev.venire.app.cli.analysis;

import dev.venire.offline.dataset.GroundTruth;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.template.TemplateReader;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A graded row in the form that the analyses take: its compiled contract, its parsed submission and any true labels.
 */
record LabelledGrade(CompiledContract contract, ParsedSubmission submission, Map<String, Integer> labels) {
    /** Returns nothing for a rejected row, or one without its submission. */
    static Optional<LabelledGrade> of(GradedSubmission graded) {
        if (graded.grade().getCriteriaCount() == 0
                || graded.request().getSubmission().hasOmitted()) {
            return Optional.empty();
        }
        CompiledContract contract = CompiledContract.of(graded.contract());
        GradeRequest request = graded.request();
        TemplateReader reader = contract.templateReader().after(request.getTaskPrompt());
        return Optional.of(new LabelledGrade(
                contract, ParsedSubmission.of(request.getSubmission(), reader), GroundTruth.of(request, contract)));
    }

    /** Parses and counts the labels of all rows, so that an invalid label is found before anything is spent. */
    static long countLabels(Supplier<Stream<Row<GradeRequest>>> rows, Function<GradeRequest, Contract> contracts) {
        try (Stream<Row<GradeRequest>> stream = rows.get()) {
            return stream.filter(row -> row.problem() == null
                            && contracts.apply(row.value()).getCriteriaCount() > 0)
                    .mapToLong(row -> DocumentReader.withSource(
                                    row.origin(),
                                    () -> GroundTruth.of(
                                            row.value(), CompiledContract.of(contracts.apply(row.value()))))
                            .size())
                    .sum();
        }
    }
}
