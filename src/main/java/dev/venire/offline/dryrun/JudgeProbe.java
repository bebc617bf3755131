package dev.venire.offline.dryrun;

import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.Submission;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.List;

/** A smoke test that shows whether judges work at all. It asks each one a small question whose answer is MET. */
public final class JudgeProbe {
    private static final CompiledContract CONTRACT = CompiledContract.of(Contract.newBuilder()
            .setTaskPrompt("Name a colour.")
            .addCriteria(Criterion.newBuilder().setId("colour").setRequirement("Names the colour green."))
            .build());

    private JudgeProbe() {}

    public static Uni<List<Vote>> probeAll(Collection<Judge> judges) {
        return Uni.join().all(judges.stream().map(JudgeProbe::probe).toList()).andFailFast();
    }

    private static Uni<Vote> probe(Judge judge) {
        PromptContext context = new PromptContext(
                CONTRACT,
                ParsedSubmission.of(
                        Submission.newBuilder().setText("The colour green.").build()));
        return judge.vote(
                new CriterionPrompt(context, CONTRACT.judged().findFirst().orElseThrow()), CallOptions.ONE_OFF, "", 0);
    }
}
