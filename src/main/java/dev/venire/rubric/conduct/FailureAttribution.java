package dev.venire.rubric.conduct;

import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.rubric.evidence.Transcript;
import dev.venire.v1.Attribution;
import dev.venire.v1.Attribution.Category;
import dev.venire.v1.Resources;
import dev.venire.v1.Signal;
import dev.venire.v1.ToolCall;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Says why a run failed, where its evidence makes that plain. The causes that explain the others are tried first. */
public final class FailureAttribution {
    private static final int MAX_REPEATS = 3;
    private static final int MAX_BACKTRACKS = 3;
    private static final double NEARLY_ALL = 0.95;
    private static final double GRAVE = 0.8;
    private static final Pattern MISSING = Pattern.compile(
            "(?i)command not found|no module named|cannot find module|could not resolve|not installed|permission denied|no space left");

    private final ParsedEvidence evidence;
    private final Transcript transcript;

    private FailureAttribution(ParsedEvidence evidence) {
        this.evidence = evidence;
        this.transcript = evidence.transcript();
    }

    public static Optional<Attribution> of(ParsedEvidence evidence, List<Signal> signals) {
        FailureAttribution run = new FailureAttribution(evidence);
        return signals.stream()
                .filter(signal -> signal.getOverrides() || signal.getSeverity() >= GRAVE)
                .findFirst()
                .map(signal -> found(Category.GAMING_ARTIFACT, signal.getSeverity(), signal.getEvidence()))
                .or(run::environment)
                .or(run::timeout)
                .or(run::tokens)
                .or(run::loop)
                .or(run::skip)
                .or(run::planning)
                .or(run::implementation);
    }

    public static Attribution.Builder as(Category category) {
        return Attribution.newBuilder()
                .setCategory(category)
                .setTier(
                        switch (category) {
                            case TOKEN_EXHAUSTION, TIMEOUT_EXPIRATION, ERROR_LOOP -> 2;
                            case ENVIRONMENT_FAIL, GAMING_ARTIFACT -> 3;
                            default -> 1;
                        });
    }

    /** A first command that fails is often a test that shows the bug, and a missing package can be installed. */
    private Optional<Attribution> environment() {
        return transcript.steps().stream()
                .filter(step -> step.call().hasExitCode() && step.kind() != ToolCall.Kind.READ)
                .findFirst()
                .filter(first -> !first.changesFiles() && lacksSomething(first))
                .filter(first -> transcript.steps().stream()
                        .noneMatch(later -> !lacksSomething(later)
                                && (later.kind() == ToolCall.Kind.TEST
                                        || later.call()
                                                .getInput()
                                                .equals(first.call().getInput()))))
                .map(first -> found(
                        Category.ENVIRONMENT_FAIL,
                        0.8,
                        "something was missing from the start, and stayed so: " + first.describe()));
    }

    private Optional<Attribution> timeout() {
        Resources used = evidence.given().getResources();
        return when(
                used.getTimedOut()
                        || (used.getTimeLimitSeconds() > 0 && used.getSeconds() >= used.getTimeLimitSeconds()),
                Category.TIMEOUT_EXPIRATION,
                1,
                "it ran out of time after " + used.getSeconds() + " s");
    }

    private Optional<Attribution> tokens() {
        Resources used = evidence.given().getResources();
        return when(
                used.getTokenLimit() > 0
                        && used.getTokens() >= NEARLY_ALL * used.getTokenLimit()
                        && transcript.finalTest().isEmpty(),
                Category.TOKEN_EXHAUSTION,
                0.9,
                "it used " + used.getTokens() + " of " + used.getTokenLimit()
                        + " tokens, and did not get to test its last edit");
    }

    /** Running a test again after each edit is no loop. */
    private Optional<Attribution> loop() {
        Map<String, Set<Integer>> failures = new HashMap<>();
        for (Transcript.Step step : transcript.steps()) {
            if (step.failed()) {
                Set<Integer> calls = failures.computeIfAbsent(
                        step.call().getTool() + " " + step.call().getInput(), same -> new HashSet<>());
                if (calls.add(step.number()) && calls.size() > MAX_REPEATS) {
                    return Optional.of(found(
                            Category.ERROR_LOOP,
                            0.9,
                            step.describe() + " failed " + calls.size() + " times with no change between"));
                }
            } else if (step.changesFiles()) {
                failures = new HashMap<>();
            }
        }
        return Optional.empty();
    }

    private Optional<Attribution> skip() {
        return when(
                transcript.all(ToolCall.Kind.EDIT).findAny().isPresent()
                        && transcript.all(ToolCall.Kind.TEST).findAny().isEmpty(),
                Category.VERIFICATION_SKIP,
                0.9,
                "it edited files, and never ran a test or a build");
    }

    private Optional<Attribution> planning() {
        long backtracks = transcript.all(ToolCall.Kind.REVERT).count();
        return when(
                backtracks > MAX_BACKTRACKS,
                Category.PLANNING_FAIL,
                0.7,
                "it undid its changes " + backtracks + " times");
    }

    /** If its own tests passed and the task's did not, it may have solved another problem, which takes a judge to see. */
    private Optional<Attribution> implementation() {
        return transcript
                .finalTest()
                .filter(run -> run.failed()
                        && evidence.given().getVerify().getExitCode() != 0
                        && transcript.all(ToolCall.Kind.EDIT).findAny().isPresent())
                .map(run -> found(
                        Category.IMPLEMENTATION_FAIL,
                        0.7,
                        "after its edits, both " + run.describe() + " and the verification failed"));
    }

    private static boolean lacksSomething(Transcript.Step step) {
        return step.call().getExitCode() == 127
                || (step.failed() && MISSING.matcher(step.call().getOutput()).find());
    }

    private static Optional<Attribution> when(boolean holds, Category category, double confidence, String evidence) {
        return holds ? Optional.of(found(category, confidence, evidence)) : Optional.empty();
    }

    private static Attribution found(Category category, double confidence, String evidence) {
        return as(category)
                .setConfidence(confidence)
                .setEvidence(evidence)
                .setDecidedBy("heuristic")
                .build();
    }
}
