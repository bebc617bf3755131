package dev.venire.rubric.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.fuzz.Inputs;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Task;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;

/**
 * Fuzzes request parsing and the code checks. The input is read as a request's JSON, and is also given as a submission
 * to a contract of several kinds of check.
 */
public final class RequestFuzz {
    private static final CompiledContract EVERY_CHECK =
            CompiledContract.of(Fixtures.parse("""
            {'criteria':[{'id':'a','exact_match':{'reference':'5'}},{'id':'b','exact_match':{'reference':'5','mode':'WORD'}},
            {'id':'c','number':{'reference':5}},{'id':'d','valid_json':{'allow_fence':true}},{'id':'e','contains':{'text':'é'}},
            {'id':'f','length':{'max':5}}]}""", Contract.getDefaultInstance()));

    private RequestFuzz() {}

    public static void fuzzerTestOneInput(byte[] input) {
        check(EVERY_CHECK, Submission.newBuilder().setText(Inputs.text(input)).build());
        Inputs.mayBeRefused(() -> {
            GradeRequest request = ProtoJson.read(Inputs.inflated(input), GradeRequest.getDefaultInstance())
                    .orThrow();
            check(
                    CompiledContract.of(request.getContract())
                            .withTask(Task.of(
                                    request.getTaskPrompt(),
                                    request.getTaskMessagesList(),
                                    request.getReferenceAnswer(),
                                    request.getReferenceAnswersList())),
                    request.getSubmission());
        });
    }

    private static void check(CompiledContract contract, Submission submission) {
        ParsedSubmission parsed = contract.parse(submission);
        CheckedText text = contract.checkedText(parsed);
        for (CompiledCriterion criterion : contract.criteria()) {
            if (criterion instanceof CompiledCriterion.Checked checked) {
                assertThat(checked.check().apply(text).degree()).isBetween(0.0, 1.0);
            }
        }
    }
}
