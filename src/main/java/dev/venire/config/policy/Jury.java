package dev.venire.config.policy;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Judges who decide together, in the order in which they are asked. */
public record Jury(String name, List<Seat> seats) {
    public static final int MAX_SEATS = 25;

    /**
     * One place on a jury.
     *
     * @param sample how many earlier seats hold the same model, asked in the same way. Each gets a call of its own:
     *     one cached reply counted twice would pass for agreement.
     */
    public record Seat(JudgeSettings judge, int sample) {}

    public static Jury of(String name, List<JudgeSettings> judges) {
        Map<String, Integer> seen = new HashMap<>();
        List<Seat> seats = new ArrayList<>();
        for (JudgeSettings judge : judges) {
            seats.add(new Seat(judge, seen.merge(judge.identity(), 1, Integer::sum) - 1));
        }
        return new Jury(name, List.copyOf(seats));
    }

    /** This jury with each judge of a family replaced by the next alternate that does not sit yet, or else left out. */
    Jury without(List<String> families, List<JudgeSettings> alternates) {
        List<JudgeSettings> members = seats.stream().map(Seat::judge).toList();
        Predicate<JudgeSettings> impartial = judge -> judge.family().isEmpty()
                || families.stream().map(String::strip).noneMatch(judge.family()::equalsIgnoreCase);
        Iterator<JudgeSettings> spare = alternates.stream()
                .filter(impartial)
                .filter(judge -> !members.contains(judge))
                .iterator();
        List<JudgeSettings> seated = new ArrayList<>();
        for (JudgeSettings member : members) {
            if (impartial.test(member)) {
                seated.add(member);
            } else if (spare.hasNext()) {
                seated.add(spare.next());
            }
        }
        if (seated.isEmpty()) {
            throw new InvalidInputException(
                    "author_family",
                    "leaves jury " + InvalidInputException.quote(name)
                            + " without a judge; give its policy alternates");
        }
        return seated.equals(members) ? this : of(name, seated);
    }

    /** A judge that sits again is told apart by a number. */
    public List<String> seatNames() {
        Map<String, Integer> seen = new HashMap<>();
        return seats.stream()
                .map(seat -> seat.judge().name())
                .map(judge -> seen.merge(judge, 1, Integer::sum) == 1 ? judge : judge + "#" + seen.get(judge))
                .toList();
    }

    String identity() {
        return name
                + seats.stream()
                        .map(Seat::judge)
                        .map(judge ->
                                List.of(judge.name(), judge.identity(), judge.weight(), judge.images(), judge.pdfs()))
                        .toList();
    }

    public static Map<String, Jury> readAll(Section section, Map<String, JudgeSettings> judges) {
        Map<String, Jury> juries = new LinkedHashMap<>();
        for (String name : section.keys()) {
            Setting members = section.require(name);
            List<JudgeSettings> seated = members.list().stream()
                    .map(member -> member.reference("judge", judges))
                    .toList();
            if (seated.isEmpty() || seated.size() > MAX_SEATS) {
                throw members.invalid("needs from 1 to " + MAX_SEATS + " judges");
            }
            juries.put(name, of(name, seated));
        }
        return juries;
    }
}
