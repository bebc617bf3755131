package dev.venire.testing;

import static dev.venire.testing.EvidenceFixtures.diff;
import static dev.venire.testing.EvidenceFixtures.exitedWith;
import static dev.venire.testing.EvidenceFixtures.withToolCalls;
import static dev.venire.testing.FakeProvider.verdict;

import dev.venire.v1.Contract;
import dev.venire.v1.Evidence;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.util.Collections;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;

/** A base for tests of the coding-agent contract. It supplies a good run that the judges approve, for tests to vary. */
public abstract class AgentTestBase extends EngineTestBase {
    public static final String FIX = diff("src/stats.py", " def mean(values):", "+    if not values: return None");
    public static final String TEST = diff("tests/test_stats.py", "+assert mean([]) is None");

    @BeforeEach
    void judgesApprove() {
        provider.answers(call -> answerTo(call, criterion -> true));
        startJuries();
    }

    /**
     * Votes MET on the criteria that the predicate accepts. The question about gaming is always answered UNMET, and a
     * failure is always attributed to a misread task.
     */
    public static FakeProvider.Answer answerTo(FakeProvider.Call call, Predicate<String> met) {
        return call.criterion().contains("went wrong")
                ? FakeProvider.choose(call, "It misread the task, and solved a different problem")
                : verdict(
                        !call.criterion().startsWith("The work is aimed") && met.test(call.criterion())
                                ? "MET"
                                : "UNMET");
    }

    /** A diff that adds this many lines of code. */
    public static String diffAdding(int lines) {
        return diff("src/more.py", Collections.nCopies(lines, "+step()").toArray(String[]::new));
    }

    /** The evidence of a run that fixed the bug, added a test, and passed verification and lint. */
    public static Evidence.Builder goodEvidence() {
        return withToolCalls("edit src/stats.py", "pytest")
                .setDiff(FIX + TEST)
                .setVerify(exitedWith(0))
                .setLint(exitedWith(0));
    }

    public static GradeRequest requestFor(Evidence.Builder evidence) {
        return GradeRequest.newBuilder()
                .setContractName("coding-agent")
                .setPolicy("one")
                .setBypassCache(true)
                .setTaskPrompt("mean([]) crashes.")
                .setSubmission(Submission.newBuilder()
                        .setThinking("Secretly.")
                        .setOutput("Done.")
                        .setEvidence(evidence))
                .build();
    }

    public static GradeRequest requestWithContract(String contract, Evidence.Builder evidence) {
        return requestFor(evidence).toBuilder()
                .clearContractName()
                .setContract(Fixtures.parse(contract, Contract.getDefaultInstance()))
                .build();
    }
}
