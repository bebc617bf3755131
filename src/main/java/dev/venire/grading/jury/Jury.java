package dev.venire.grading.jury;

import dev.venire.config.policy.JurySettings;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The judges that decide a criterion together, in the order in which they are asked. */
public record Jury(String name, List<Seat> seats) {
    /**
     * One judge's place on a jury.
     *
     * @param sample the number of earlier seats that have the same model with the same settings. It is part of the
     *     cache key, so that each seat makes its own call: one cached reply counted twice would look like agreement.
     */
    public record Seat(JudgeSettings judge, int sample) {}

    public List<String> seatNames() {
        return new JurySettings(name, seats.stream().map(Seat::judge).toList()).seatNames();
    }

    static Jury of(JurySettings settings) {
        Map<String, Integer> seen = new HashMap<>();
        List<Seat> seats = new ArrayList<>();
        for (JudgeSettings judge : settings.judges()) {
            seats.add(new Seat(judge, seen.merge(judge.identity(), 1, Integer::sum) - 1));
        }
        return new Jury(settings.name(), List.copyOf(seats));
    }

    /** A jury of only the seats with these indexes, in this order. */
    Jury select(List<Integer> indexes) {
        return new Jury(name, indexes.stream().map(seats::get).toList());
    }

    /** Replaces each judge of these model families with the next unused alternate, or drops it if there is none. */
    Jury excluding(List<String> families, List<JudgeSettings> alternates) {
        List<JudgeSettings> members = seats.stream().map(Seat::judge).toList();
        Predicate<JudgeSettings> allowed = judge -> judge.family().isEmpty()
                || families.stream().map(String::strip).noneMatch(judge.family()::equalsIgnoreCase);
        Iterator<JudgeSettings> unusedAlternates = alternates.stream()
                .filter(allowed)
                .filter(judge -> !members.contains(judge))
                .iterator();
        List<JudgeSettings> judges = new ArrayList<>();
        for (JudgeSettings member : members) {
            if (allowed.test(member)) {
                judges.add(member);
            } else if (unusedAlternates.hasNext()) {
                judges.add(unusedAlternates.next());
            }
        }
        if (judges.isEmpty()) {
            throw new InvalidInputException(
                    "author_family",
                    "leaves jury " + InvalidInputException.quote(name)
                            + " without a judge; add alternates to its policy");
        }
        return judges.equals(members) ? this : of(new JurySettings(name, judges));
    }

    /** This jury's part of {@link Policy#identity}. */
    String identity() {
        return name
                + seats.stream()
                        .map(Seat::judge)
                        .map(judge ->
                                List.of(judge.name(), judge.identity(), judge.weight(), judge.images(), judge.pdfs()))
                        .toList();
    }
}
