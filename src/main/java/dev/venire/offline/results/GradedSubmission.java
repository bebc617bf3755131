package dev.venire.offline.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.hash.Hashing;
import com.google.protobuf.Value;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/** A grade with what it was a grade of, in the terms of AsymmetryZero's files. */
public record GradedSubmission(GradeRequest request, Contract contract, Grade grade) {
    String model() {
        return request.getMetadata()
                .getFieldsOrDefault("model", Value.getDefaultInstance())
                .getStringValue()
                .transform(model -> model.isEmpty() ? grade.getAgent() : model);
    }

    List<ChatMessage> promptMessages() {
        boolean own = !request.getTaskPrompt().isEmpty() || request.getTaskMessagesCount() > 0;
        List<ChatMessage> messages = own ? request.getTaskMessagesList() : contract.getTaskMessagesList();
        String text = own ? request.getTaskPrompt() : contract.getTaskPrompt();
        return messages.isEmpty()
                ? List.of(ChatMessage.newBuilder()
                        .setRole("user")
                        .setContent(text)
                        .build())
                : messages;
    }

    String prompt() {
        return promptMessages().stream().map(ChatMessage::getContent).collect(joining("\n\n"));
    }

    /** The question, the model that answered it, and the row. Rows that name no task are each their own question. */
    public String ballotId() {
        String question = !grade.getTaskId().isEmpty()
                ? grade.getTaskId()
                : request.getTaskPrompt().isEmpty() && request.getTaskMessagesCount() == 0
                        ? "row " + grade.getIndex()
                        : Hashing.murmur3_128().hashString(prompt(), UTF_8).toString();
        return segment(question) + "/" + segment(model()) + "/" + grade.getIndex();
    }

    private static String segment(String name) {
        return name.replace('/', ':');
    }

    String response() {
        return textOf(request.getSubmission());
    }

    public static String textOf(Submission submission) {
        String text = submission.getText()
                + submission.getOutput()
                + submission.getMessagesList().stream()
                        .map(ChatMessage::getContent)
                        .collect(joining("\n\n"));
        return submission.getEvidence().hasDiff()
                ? (text + "\n\n" + submission.getEvidence().getDiff()).stripLeading()
                : text;
    }

    /** On 0–100. There is none without a score: an outage is not a reward of 0. */
    Optional<Double> reward() {
        return grade.hasScore() ? Optional.of(percent(grade.getScore())) : Optional.empty();
    }

    static double percent(double fraction) {
        return BigDecimal.valueOf(fraction).movePointRight(2).doubleValue();
    }
}
