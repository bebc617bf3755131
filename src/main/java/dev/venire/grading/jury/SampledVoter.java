package dev.venire.grading.jury;

import static java.util.Objects.requireNonNull;

import dev.venire.config.policy.SamplingSettings;
import dev.venire.config.policy.SamplingSettings.Perturbation;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.judge.Paraphraser;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.rubric.voting.Tally;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.rubric.voting.VoteMerger;
import dev.venire.v1.Calibration;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Reliability;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A voter that asks each judge several times, with repeated and perturbed prompts, and combines these samples into one
 * vote. It also reports how consistent the samples were.
 */
public final class SampledVoter implements Voter {
    private static final String NO_PERTURBATION = "none";

    private final Policy policy;
    private final SamplingSettings sampling;
    private final CompiledCriterion.Judged criterion;
    private final Map<String, Judge> judges;
    private final CriterionPrompt prompt;
    private final CallOptions options;

    /** The result of the {@link Paraphraser}, whose reason is the new wording. It is empty if the policy needs none. */
    private final Vote paraphrase;

    private SampledVoter(
            Policy policy,
            CompiledCriterion.Judged criterion,
            CriterionPrompt prompt,
            CallOptions options,
            Map<String, Judge> judges,
            Vote paraphrase) {
        this.policy = policy;
        this.sampling = policy.settings().sampling();
        this.criterion = criterion;
        this.prompt = prompt;
        this.options = options;
        this.judges = judges;
        this.paraphrase = paraphrase;
    }

    /** Creates the voter, after getting the criterion's paraphrase if the policy needs one. */
    public static Uni<SampledVoter> create(
            Policy policy,
            CompiledCriterion.Judged criterion,
            CriterionPrompt prompt,
            CallOptions options,
            Map<String, Judge> judges) {
        JudgeSettings paraphraser = policy.settings().sampling().paraphraser();
        return (paraphraser == null
                        ? Uni.createFrom().item(Vote.getDefaultInstance())
                        : new Paraphraser(requireNonNull(judges.get(paraphraser.name())))
                                .paraphrase(criterion.requirement(), options))
                .map(paraphrase -> new SampledVoter(policy, criterion, prompt, options, judges, paraphrase));
    }

    @Override
    public Uni<Vote> vote(Jury jury, int seatIndex) {
        Jury.Seat seat = jury.seats().get(seatIndex);
        Judge judge = requireNonNull(judges.get(seat.judge().name()));
        // Without the paraphrase this cannot be the vote that the policy asks for, so it fails without a call.
        if (paraphrase.hasFailure()) {
            return Uni.createFrom()
                    .item(Vote.newBuilder()
                            .setJudge(seat.judge().name())
                            .setJury(jury.name())
                            .setModel(seat.judge().model())
                            .setUsage(new UsageAccumulator().total())
                            .setFailure(paraphrase.getFailure())
                            .build());
        }
        List<Uni<Vote>> parts = new ArrayList<>();
        for (int sample = seat.sample() * sampling.samples();
                sample < (seat.sample() + 1) * sampling.samples();
                sample++) {
            parts.add(withPerturbationName(judge.vote(prompt, options, jury.name(), sample), NO_PERTURBATION));
            for (Perturbation perturbation : sampling.perturbations()) {
                parts.add(withPerturbationName(
                        judge.vote(
                                prompt.perturbed(perturbation, sample, paraphrase.getReason()),
                                options,
                                jury.name(),
                                sample),
                        nameOf(perturbation)));
            }
        }
        return parts.size() == 1
                ? parts.get(0)
                : Uni.join().all(parts).andFailFast().map(this::combine);
    }

    /** Adds the reliability statistics to a result. They cover all the samples of the jury that decided it. */
    public CriterionResult addReliability(CriterionResult result) {
        Map<String, Integer> distribution = result.getVotesList().stream()
                .filter(vote -> vote.getJury().equals(result.getDecidedBy())
                        || result.getDecidedBy().equals(Deliberation.DECIDED_BY_TUNED))
                .flatMap(vote -> vote.getPartsCount() > 0 ? vote.getPartsList().stream() : Stream.of(vote))
                .filter(Vote::hasVerdict)
                .collect(Collectors.toMap(
                        vote -> criterion.scale().label(criterion.scale().answerOf(vote)),
                        vote -> 1,
                        Integer::sum,
                        TreeMap::new));
        Reliability.Builder reliability = Reliability.newBuilder()
                .setSamples(sampling.samples())
                .addAllPerturbations(sampling.perturbations().stream()
                        .map(SampledVoter::nameOf)
                        .toList())
                .setAggregation(nameOf(sampling.aggregation()))
                .putAllDistribution(distribution);
        if (!distribution.isEmpty()) {
            reliability.setConsistencyRate((double) Collections.max(distribution.values())
                    / distribution.values().stream().mapToInt(count -> count).sum());
        }
        if (sampling.paraphraser() != null) {
            reliability.setParaphrase(paraphrase);
        }
        if (sampling.calibration() != null && criterion.scale().type() == Scale.Type.BINARY) {
            addCalibration(reliability, sampling.calibration());
        }
        return result.toBuilder().setReliability(reliability).build();
    }

    /** Combines one judge's samples into its vote. A failed sample is treated as a jury treats a failed vote. */
    private Vote combine(List<Vote> parts) {
        Scale scale = criterion.scale();
        Aggregation aggregation = sampling.aggregation() == Aggregation.MAJORITY && scale.type() != Scale.Type.BINARY
                ? Aggregation.MODE
                : sampling.aggregation();
        Tally tally = Tally.empty(new VoteAggregator(
                aggregation,
                policy.aggregations().supermajority(),
                scale.values(),
                criterion.weight() < 0,
                Collections.nCopies(parts.size(), 1.0),
                policy.settings().dropFailedVotes()));
        for (Vote part : parts) {
            tally = tally.with(part, scale);
        }
        Vote.Builder vote = VoteMerger.merge(parts);
        if (tally.answer().isEmpty()) {
            return vote.setFailure(new FailedVotes(parts, tally, new Quorum(0, false)).failure())
                    .build();
        }
        int answer = tally.answer().getAsInt();
        parts.stream()
                .filter(part -> part.hasVerdict() && scale.answerOf(part) == answer)
                .findFirst()
                .map(Vote::getReason)
                .ifPresent(vote::setReason);
        return vote.setVerdict(scale.verdict(answer))
                .setOption(criterion.result(answer).getOption())
                .build();
    }

    /** Adds the calibration's rates for this criterion or, if it has none, its rates for all criteria. */
    private void addCalibration(Reliability.Builder reliability, Calibration calibration) {
        Stream.of(criterion.requirement(), "")
                .flatMap(requirement -> calibration.getRatesList().stream()
                        .filter(rates -> rates.getRequirement().equals(requirement)))
                .findFirst()
                .ifPresent(rates -> {
                    reliability.setCalibrationSource(
                            calibration.getSource() + (rates.getRequirement().isEmpty() ? ", all criteria" : ""));
                    if (rates.hasPrecision()) {
                        reliability.setPrecision(rates.getPrecision());
                    }
                    if (rates.hasRecall()) {
                        reliability.setRecall(rates.getRecall());
                    }
                });
    }

    private static Uni<Vote> withPerturbationName(Uni<Vote> part, String perturbation) {
        return part.map(vote -> vote.toBuilder().setPerturbation(perturbation).build());
    }

    private static String nameOf(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
