package dev.venire.grading.jury;

import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Asks judges as a tuned policy says. */
record TunedAskingStrategy(StoppingRule rule, Jury compactJury, Jury frontierJury, Voter voter) {
    /** The votes up to the point at which the policy decides or escalates. */
    Uni<List<Vote>> hear(List<Vote> votes) {
        int judges = rule.judgesToAsk(said(votes));
        if (judges == 0) {
            return Uni.createFrom().item(votes);
        }
        List<Uni<Vote>> round = IntStream.range(votes.size(), votes.size() + judges)
                .mapToObj(this::vote)
                .toList();
        return Uni.join()
                .all(round)
                .andFailFast()
                .chain(more -> hear(Stream.concat(votes.stream(), more.stream()).toList()));
    }

    /** The answer on a binary scale, or nothing for an escalation. */
    OptionalInt answer(List<Vote> votes) {
        BinaryVote ending = rule.ending(said(votes));
        return ending == BinaryVote.NOTHING ? OptionalInt.empty() : OptionalInt.of(ending.answer());
    }

    private Uni<Vote> vote(int step) {
        int compact = compactJury.seats().size();
        return step < compact ? voter.vote(compactJury, step) : voter.vote(frontierJury, step - compact);
    }

    private static List<BinaryVote> said(List<Vote> votes) {
        return votes.stream().map(vote -> BinaryVote.of(vote.getVerdict())).toList();
    }
}
