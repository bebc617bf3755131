package dev.venire.grading.jury;

import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Asks judges in the order of a tuned policy, the compact (first) jury before the frontier (second) one, until its
 * {@link StoppingRule} says to stop.
 */
record TunedAskingStrategy(StoppingRule rule, Jury compactJury, Jury frontierJury, Voter voter) {
    /** Adds rounds of votes to these until the rule either decides or escalates. */
    Uni<List<Vote>> collectVotes(List<Vote> votes) {
        int judges = rule.judgesToAsk(toBinary(votes));
        if (judges == 0) {
            return Uni.createFrom().item(votes);
        }
        List<Uni<Vote>> round = IntStream.range(votes.size(), votes.size() + judges)
                .mapToObj(this::vote)
                .toList();
        return Uni.join()
                .all(round)
                .andFailFast()
                .chain(roundVotes -> collectVotes(
                        Stream.concat(votes.stream(), roundVotes.stream()).toList()));
    }

    /** The rule's answer on the binary scale. It is empty if the rule escalates. */
    OptionalInt answer(List<Vote> votes) {
        BinaryVote decision = rule.decision(toBinary(votes));
        return decision == BinaryVote.NOTHING ? OptionalInt.empty() : OptionalInt.of(decision.answer());
    }

    private Uni<Vote> vote(int step) {
        int compact = compactJury.seats().size();
        return step < compact ? voter.vote(compactJury, step) : voter.vote(frontierJury, step - compact);
    }

    private static List<BinaryVote> toBinary(List<Vote> votes) {
        return votes.stream().map(vote -> BinaryVote.of(vote.getVerdict())).toList();
    }
}
