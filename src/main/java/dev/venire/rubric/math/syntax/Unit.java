package dev.venire.rubric.math.syntax;

import com.google.common.base.Splitter;
import com.google.common.collect.Maps;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * A unit, as a multiple of a product of base units: km/h is 1000/3600 of m¹ s⁻¹.
 *
 * @param words the words of a unit that is not in the table, such as "apples", or else a direction, such as "north"
 */
public record Unit(Map<String, Integer> dimensions, BigFraction size, Set<String> words) {
    /** Each line is a base unit, a size in that unit, and the names of that size. Plurals are found by rule. */
    private static final Map<String, Unit> BY_NAME = table("""
            % 1 % percent pct percentage
            ° 1 ° degree deg
            rad 1 rad radian
            m 1 m meter metre 米
            m 1000 km kilometer kilometre 千米 公里
            m 0.01 cm centimeter centimetre 厘米
            m 0.001 mm millimeter millimetre 毫米
            m 1e-9 nm nanometer nanometre
            m 0.0254 in inch inches
            m 0.3048 ft foot feet
            m 0.9144 yd yard
            m 1609.344 mi mile
            m^3 0.001 L liter litre 升
            m^3 1e-6 ml mL milliliter millilitre 毫升
            m^3 0.003785411784 gal gallon
            m/s 0.44704 mph
            g 1 g gram 克
            g 1000 kg kilogram 千克 公斤
            g 0.001 mg milligram
            g 453.59237 lb pound
            g 28.349523125 oz ounce
            s 1 s sec second 秒
            s 0.001 ms millisecond
            s 60 min mins minute 分钟
            s 3600 h hr hour 小时
            s 86400 day 天
            s 604800 week
            month 1 month
            month 12 yr year 年
            $ 1 $ dollar usd
            $ 0.01 ¢ cent
            € 1 € euro
            £ 1 £
            ¥ 1 ¥ yuan yen 元
            °C 1 °C celsius
            °F 1 °F fahrenheit
            K 1 K kelvin
            N 1 N newton
            N 1000 kN
            J 1 J joule
            J 1000 kJ kilojoule
            W 1 W watt
            W 1000 kW kilowatt
            V 1 V volt
            A 1 A amp ampere
            Ω 1 Ω ohm
            Pa 1 Pa pascal
            Pa 1000 kPa
            Pa 101325 atm
            Hz 1 Hz hertz
            eV 1 eV
            mol 1 mol mole
            am 1 am
            pm 1 pm
            th 1 th st nd rd
            """);

    private static final Pattern DIRECTION = Pattern.compile(
            "(?:north|south)?(?:east|west)?|left|right|up|down|(?:in|de)crease|profit|loss?|(?:counter)?clockwise");

    public static final Unit PERCENT = of("%");
    public static final Unit DEGREE = of("°");
    public static final Unit RADIAN = of("rad");

    static Optional<Unit> named(String name) {
        String lower = name.length() > 2 ? name.toLowerCase(Locale.ROOT) : name;
        return Optional.ofNullable(BY_NAME.getOrDefault(name, BY_NAME.get(lower)))
                .or(() -> lower.length() > 2 ? Optional.ofNullable(BY_NAME.get(singular(lower))) : Optional.empty());
    }

    /** A unit that converts to no other. */
    static Unit of(String base) {
        return new Unit(Map.of(base, 1), BigFraction.ONE, Set.of());
    }

    static Unit unknown(List<String> words) {
        return new Unit(
                Map.of(),
                BigFraction.ONE,
                words.stream()
                        .map(word -> word.length() > 2 ? singular(word.toLowerCase(Locale.ROOT)) : word)
                        .collect(Collectors.toSet()));
    }

    /** Whether this is the other unit, in any direction. */
    public boolean is(Unit other) {
        return dimensions.equals(other.dimensions);
    }

    /** Returns this unit with the directions among the words that follow it. */
    Unit directedBy(Collection<String> following) {
        return new Unit(
                dimensions,
                size,
                following.stream().filter(DIRECTION.asMatchPredicate()).collect(Collectors.toSet()));
    }

    /** Whether amounts in the two units can be compared. Units that are not in the table must share a word. */
    public boolean isComparableTo(Unit other) {
        boolean oneHasNoDirection = !dimensions.isEmpty() && (words.isEmpty() || other.words.isEmpty());
        return is(other)
                && (oneHasNoDirection || words.equals(other.words) || !Collections.disjoint(words, other.words));
    }

    Unit times(Unit other) {
        Map<String, Integer> product = new HashMap<>(dimensions);
        other.dimensions.forEach((base, power) -> product.merge(base, power, (a, b) -> a + b == 0 ? null : a + b));
        return new Unit(product, size.multiply(other.size), words);
    }

    Unit toThe(int exponent) {
        return new Unit(
                Map.copyOf(Maps.transformValues(dimensions, power -> power * exponent)), size.pow(exponent), words);
    }

    private static String singular(String word) {
        return word.endsWith("s") ? word.substring(0, word.length() - 1) : word;
    }

    private static Map<String, Unit> table(String lines) {
        Map<String, Unit> units = new HashMap<>();
        lines.lines().map(Splitter.on(' ')::splitToList).forEach(line -> {
            Map<String, Integer> dimensions =
                    switch (line.get(0)) {
                        case "m^3" -> Map.of("m", 3);
                        case "m/s" -> Map.of("m", 1, "s", -1);
                        default -> Map.of(line.get(0), 1);
                    };
            Unit unit = new Unit(
                    dimensions,
                    Expression.Numeral.of(new BigDecimal(line.get(1))).value(),
                    Set.of());
            line.subList(2, line.size()).forEach(name -> units.put(name, unit));
        });
        return Map.copyOf(units);
    }
}
