package dev.venire.offline.authoring;

import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.prompt.SubmissionDelimiter;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.offline.rows.LenientObject;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.Submission;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** Asks one model to propose criteria for a task, given a reference answer. */
public final class RubricDrafter {
    private static final String INSTRUCTIONS = """
            You write grading rubrics. Given a task and a good answer to it, propose the criteria by which any answer \
            should be graded. A judge will see one criterion at a time, and will not see the good answer.

            - Each criterion states one thing that is plainly true or false of an answer, with the facts needed to check it.
            - Ask for what the task needs, not for the wording or layout of the good answer.
            - No two criteria reward the same thing.
            - Weights say what matters, and the positive ones sum to 100.
            - A likely and serious mistake may get a criterion with a negative weight, worded as the mistake itself.""";

    private static final String SCHEMA = """
            {"type":"object","properties":{"criteria":{"type":"array","items":{"type":"object","properties":{\
            "id":{"type":"string"},"requirement":{"type":"string"},"weight":{"type":"number"}},\
            "required":["id","requirement","weight"],"additionalProperties":false}}},\
            "required":["criteria"],"additionalProperties":false}""";

    /** A proposed contract, and the usage of the calls that produced it. */
    public record Draft(Contract contract, Usage usage, boolean simulated) {}

    /** Thrown when the model gives no usable criteria. */
    public static final class FailedException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        FailedException(String message) {
            super(message, null, false, false);
        }
    }

    private RubricDrafter() {}

    /** Drafts a contract. If the reply is unusable, the model is asked once more. */
    public static Uni<Draft> draft(Judge author, String task, String referenceAnswer, int maxCriteria) {
        UsageAccumulator usage = new UsageAccumulator();
        String taskAndAnswer = "# Task\n" + task + Prompts.GOOD_ANSWER_HEADING + referenceAnswer;
        String request = Prompts.REPLY_HEADING + "Propose at most " + maxCriteria + """
                 criteria, as one JSON object: {"criteria": [{"id": "a-short-name", "requirement": "…", "weight": 40}]}.""";
        PromptPrefix prefix = new PromptPrefix(
                INSTRUCTIONS, List.of(), SubmissionDelimiter.escapeControlTokens(taskAndAnswer), false);
        ModelCall call = author.newCall(prefix, request, SCHEMA, CallOptions.ONE_OFF.withRetry());
        return Uni.createFrom()
                .deferred(() -> author.client().call(call, usage))
                .map(outcome -> read(outcome, task, usage))
                .onFailure(InvalidInputException.class)
                .retry()
                .atMost(1)
                .onFailure(InvalidInputException.class)
                .transform(problem -> new FailedException("the model's draft cannot be used: " + problem.getMessage()));
    }

    private static Draft read(Outcome outcome, String task, UsageAccumulator usage) {
        if (outcome instanceof Outcome.Fault fault) {
            throw new FailedException(fault.kind() + ": " + fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        String answer = ParsedSubmission.of(
                        Submission.newBuilder().setText(reply.text()).build())
                .finalOutput();
        int start = answer.indexOf('{');
        if (reply.cutOff() || start < 0 || answer.lastIndexOf('}') < start) {
            throw new InvalidInputException(
                    "", reply.cutOff() ? "it was cut off at max-output-tokens" : "it holds no JSON");
        }
        Contract.Builder contract = Contract.newBuilder().setTaskPrompt(task);
        new LenientObject(ProtoJson.parse(answer.substring(start, answer.lastIndexOf('}') + 1)))
                .list(
                        "criteria",
                        proposed -> contract.addCriteriaBuilder()
                                .setId(proposed.trimmedText("id").orElse("c" + contract.getCriteriaCount()))
                                .setRequirement(proposed.requireText("requirement"))
                                .setWeight(proposed.requireNumber("weight")));
        // Compiling throws if the proposed criteria are invalid.
        CompiledContract.of(contract.build());
        return new Draft(contract.build(), usage.total(), reply.simulated());
    }
}
