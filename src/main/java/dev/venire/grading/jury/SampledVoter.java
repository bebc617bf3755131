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
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes each judge's vote out of repeated and perturbed samples, and says how consistent they were. */
public final class SampledVoter implements Voter {
    private static final String PLAIN = "none";

    private final Policy policy;
    private final SamplingSettings sampling;
    private final CompiledCriterion.Judged criterion;
    private final Map<String, Judge> judges;
    private final CriterionPrompt question;
    private final CallOptions options;

    /** The paraphraser's answer, with the new wording as its reason. It is empty where none is wanted. */
    private final Vote paraphrase;

    private SampledVoter(
            Policy policy,
            CompiledCriterion.Judged criterion,
            CriterionPrompt question,
            CallOptions options,
            Map<String, Judge> judges,
            Vote paraphrase) {
        this.policy = policy;
        this.sampling = policy.settings().sampling();
        this.criterion = criterion;
        this.question = question;
        this.options = options;
        this.judges = judges;
        this.paraphrase = paraphrase;
    }

    public static Uni<SampledVoter> of(
            Policy policy,
            CompiledCriterion.Judged criterion,
            CriterionPrompt question,
            CallOptions options,
            Map<String, Judge> judges) {
        JudgeSettings paraphraser = policy.settings().sampling().paraphraser();
        return (paraphraser == null
                        ? Uni.createFrom().item(Vote.getDefaultInstance())
                        : new Paraphraser(requireNonNull(judges.get(paraphraser.name())))
                                .paraphrase(criterion.requirement(), options))
                .map(paraphrase -> new SampledVoter(policy, criterion, question, options, judges, paraphrase));
    }

    @Override
    public Uni<Vote> vote(Jury jury, int index) {
        Jury.Seat seat = jury.seats().get(index);
        Judge judge = requireNonNull(judges.get(seat.judge().name()));
        // Without its paraphrase a vote is not the one that was asked for, so nothing is spent on it.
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
            parts.add(marked(judge.vote(question, options, jury.name(), sample), PLAIN));
            for (Perturbation perturbation : sampling.perturbations()) {
                parts.add(marked(
                        judge.vote(
                                question.perturbed(perturbation, sample, paraphrase.getReason()),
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

    /** The distribution is that of all the deciding jury's samples. */
    public CriterionResult stamp(CriterionResult result) {
        Map<String, Integer> distribution = result.getVotesList().stream()
                .filter(vote -> vote.getJury().equals(result.getDecidedBy())
                        || result.getDecidedBy().equals(Deliberation.TUNED))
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

    /** A failed sample is an unknown, as a failed vote is on a jury. */
    private Vote combine(List<Vote> parts) {
        Scale scale = criterion.scale();
        Aggregation rule = sampling.aggregation() == Aggregation.MAJORITY && scale.type() != Scale.Type.BINARY
                ? Aggregation.MODE
                : sampling.aggregation();
        Tally tally = Tally.empty(new VoteAggregator(
                rule,
                policy.aggregations().supermajority(),
                scale.values(),
                criterion.weight() < 0,
                Collections.nCopies(parts.size(), 1.0),
                policy.settings().dropFailedVotes()));
        for (Vote part : parts) {
            tally = tally.with(part, scale);
        }
        Vote.Builder vote = VoteMerger.of(parts);
        if (tally.answer().isEmpty()) {
            return vote.setFailure(VoteMerger.failureOf(parts)).build();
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

    private void addCalibration(Reliability.Builder reliability, Calibration calibration) {
        Stream.of(criterion.requirement(), "")
                .flatMap(wanted -> calibration.getRatesList().stream()
                        .filter(rates -> rates.getRequirement().equals(wanted)))
                .findFirst()
                .ifPresent(rates -> {
                    reliability.setCalibrationSource(
                            calibration.getSource() + (rates.getRequirement().isEmpty() ? ", all criteria" : ""));
                    Optional.of(rates)
                            .filter(Calibration.Rates::hasPrecision)
                            .ifPresent(known -> reliability.setPrecision(known.getPrecision()));
                    Optional.of(rates)
                            .filter(Calibration.Rates::hasRecall)
                            .ifPresent(known -> reliability.setRecall(known.getRecall()));
                });
    }

    private static Uni<Vote> marked(Uni<Vote> part, String perturbation) {
        return part.map(vote -> vote.toBuilder().setPerturbation(perturbation).build());
    }

    private static String nameOf(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
