package dev.venire;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.venire.grading.jury.Quorum;
import dev.venire.support.concurrent.Finally;
import io.smallrye.mutiny.Uni;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("/dev/venire/v1/"))
            .importPackages("dev.venire");

    /** The layers, from the top down. */
    private static final List<String> LAYERS =
            List.of("app", "offline", "grading", "store", "llm", "config", "rubric", "support");

    @Test
    void eachLayerUsesOnlyThoseBelowIt() {
        classes().should().resideInAnyPackage(packages(LAYERS)).check(SOURCE);
        for (int layer = 1; layer < LAYERS.size(); layer++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(LAYERS.get(layer)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(0, layer)))
                    .check(SOURCE);
        }
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.venire.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void theRulesOfGradingArePlainJava() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("rubric", "offline.statistics", "offline.calibration", "offline.tuning"))
                .or()
                .belongToAnyOf(Quorum.class)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.vertx..",
                        "io.quarkus..",
                        "io.smallrye..",
                        "io.grpc..",
                        "jakarta..",
                        "java.nio.file..",
                        "java.net..")
                .check(SOURCE);
    }

    @Test
    void theWaysInHoldNoGradingLogic() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("app"))
                .and()
                .resideOutsideOfPackages(packages("app.engine"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(
                        "grading.jury",
                        "grading.judge",
                        "grading.prompt",
                        "grading.reply",
                        "grading.cache",
                        "llm",
                        "rubric.checks",
                        "rubric.answer"))
                .check(SOURCE);
    }

    /** {@link Finally} says what is wrong with these methods. */
    @Test
    void whatACallTakesIsReleasedByFinally() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Finally.class)
                .should()
                .callMethodWhere(target(owner(type(Uni.class))).and(target(nameMatching("onTermination|eventually"))))
                .check(SOURCE);
    }

    @Test
    void nullAwaySeesEveryPackage() {
        assertThat(SOURCE).allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }

    private static String[] packages(String... names) {
        return packages(List.of(names));
    }

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.venire." + name + "..").toArray(String[]::new);
    }
}
