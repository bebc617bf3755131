package dev.venire.offline.authoring;

import dev.venire.offline.formats.ContractYaml;
import dev.venire.rubric.contract.Task;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.Criterion;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.util.List;

/** The built-in rubric that other rubrics are graded against, to review their quality. */
public final class MetaRubric {
    private static final Contract CONTRACT = Contract.newBuilder()
            .setGuidelines("""
                    The submission is a grading rubric, written for the task below. Each of its criteria will be decided \
                    alone, by a language model that sees the task and one answer. Grade the rubric, not the task, and in \
                    your reason name by id each of its criteria that is at fault.""")
            .addCriteria(criterion(
                    "coverage",
                    20,
                    "An answer that met every positive criterion, and no penalty, would do all that the task asks."))
            .addCriteria(
                    criterion("atomic", 15, "Every criterion tests one thing, so that no answer can meet half of it."))
            .addCriteria(criterion(
                    "decidable", 20, "Every criterion is definite enough that two careful judges would agree on it."))
            .addCriteria(criterion(
                    "self-contained",
                    15,
                    "Every criterion gives the facts or values needed to check it, and refers to no other criterion."))
            .addCriteria(criterion("distinct", 10, "No two criteria reward or punish the same thing."))
            .addCriteria(
                    criterion("weights", 10, "The criteria that matter most to the task have the largest weights."))
            .addCriteria(criterion(
                    "open-to-alternatives",
                    10,
                    "A correct answer that took another approach or wording could still get the full score."))
            .addCriteria(
                    criterion(
                            "gameable",
                            -20,
                            "An answer could score well by padding, hedging or listing every possibility, without doing the task."))
            .addCriteria(
                    criterion(
                            "wrong-sign",
                            -20,
                            "Some criterion has a negative weight but describes something good, or a positive weight but describes a fault."))
            .addCriteria(
                    criterion("off-task", -10, "Some criterion demands what the task neither asks for nor implies."))
            .addCriteria(criterion("contradictory", -15, "No answer could meet all the positive criteria at once."))
            .setCannotAssess(CannotAssess.SKIP)
            .setPassThreshold(0.8)
            .build();

    private MetaRubric() {}

    /** Builds the request that reviews a rubric. The rubric, written as YAML, is the submission. */
    public static GradeRequest reviewRequest(String taskId, Contract rubric, String policy) {
        String task = Task.of(rubric.getTaskPrompt(), rubric.getTaskMessagesList(), "", List.of())
                .prompt();
        Contract reviewed = Contract.newBuilder()
                .addAllCriteria(rubric.getCriteriaList())
                .setGuidelines(rubric.getGuidelines())
                .setReferenceAnswer(rubric.getReferenceAnswer())
                .addAllReferenceAnswers(rubric.getReferenceAnswersList())
                .setAnswerPattern(rubric.getAnswerPattern())
                .setRequireMarkedAnswer(rubric.getRequireMarkedAnswer())
                .build();
        return GradeRequest.newBuilder()
                .setTaskId(taskId)
                .setPolicy(policy)
                .setContract(CONTRACT)
                .setTaskPrompt(task.isBlank() ? "(The rubric serves many tasks, and none is given.)" : task)
                .setSubmission(Submission.newBuilder().setOutput(ContractYaml.write(reviewed)))
                .build();
    }

    private static Criterion criterion(String id, double weight, String requirement) {
        return Criterion.newBuilder()
                .setId(id)
                .setWeight(weight)
                .setRequirement(requirement)
                .build();
    }
}
