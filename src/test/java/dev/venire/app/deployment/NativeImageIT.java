package dev.venire.app.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.ethlo.time.ITU;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Descriptors;
import com.google.protobuf.GeneratedMessage;
import com.google.protobuf.Internal;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import com.networknt.schema.i18n.DefaultMessageSource;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.Fixtures;
import dev.venire.testing.Program;
import dev.venire.testing.SharedServerTestBase;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * Checks that everything found by reflection or by name is registered for the native image. It needs no GraalVM: it
 * reads the files that the sources-only native build would pass to {@code native-image}.
 */
class NativeImageIT extends SharedServerTestBase {
    private static final Path SOURCES = Path.of("target/native-sources");
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    private static Set<String> reflective;
    private static List<Predicate<String>> resources;
    private static List<String> bundles;

    @BeforeAll
    static void readRegistrations() throws IOException {
        assumeTrue(Files.exists(SOURCES), "needs the sources-only native build of -Pchecks");
        try (Stream<Path> files = Files.list(SOURCES);
                FileSystem jar = FileSystems.newFileSystem(
                        files.filter(file -> file.toString().endsWith(".jar"))
                                .findFirst()
                                .orElseThrow())) {
            reflective = ProtoJson.parse(Files.readString(jar.getPath("META-INF/native-image/reflect-config.json")))
                    .valueStream()
                    .filter(entry -> entry.path("allDeclaredMethods").asBoolean())
                    .map(entry -> entry.path("name").asText())
                    .collect(Collectors.toSet());
            JsonNode config =
                    ProtoJson.parse(Files.readString(jar.getPath("META-INF/native-image/resource-config.json")));
            bundles = config.path("bundles").findValuesAsText("name");
            resources = config.findValuesAsText("pattern").stream()
                    .map(pattern -> Pattern.compile(pattern).asMatchPredicate())
                    .toList();
        }
    }

    @Test
    void everyMessageTypeIsRegistered() {
        Set<String> types = new HashSet<>();
        // Venire's own messages, and those of libraries that it uses, such as the details of a gRPC error.
        Stream.concat(
                        CLASSES.stream(),
                        usedByVenire().filter(type -> type.getName().startsWith("com.google.rpc.")))
                .map(type -> load(type.getName()))
                .filter(GeneratedMessage.class::isAssignableFrom)
                .forEach(type ->
                        collect(Internal.getDefaultInstance(type.asSubclass(Message.class)).toBuilder(), types));

        assertThat(types)
                .contains("com.google.protobuf.Value$Builder", "com.google.rpc.ErrorInfo", "dev.venire.v1.Grade$Status")
                .isSubsetOf(reflective);
    }

    @Test
    void everyCommandAndOptionIsRegistered() {
        List<String> annotated = CLASSES.stream()
                .filter(type -> type.isAnnotatedWith(CommandLine.Command.class)
                        || type.getFields().stream().anyMatch(field -> field.isAnnotatedWith(CommandLine.Option.class)))
                .map(JavaClass::getName)
                .toList();

        assertThat(annotated).contains("dev.venire.app.cli.common.ConfigOption").isSubsetOf(reflective);
    }

    @Test
    void everyResourceIsRegistered() throws IOException {
        Path root = Path.of("src/main/resources");
        try (Stream<Path> files = Files.walk(root)) {
            assertThat(files.filter(Files::isRegularFile)
                            .map(file -> root.relativize(file).toString())
                            .filter(name -> !name.equals("application.properties")))
                    .isNotEmpty()
                    .allMatch(NativeImageIT::isIncluded);
        }
    }

    @Test
    void everyClassThatTheSourceNamesInAStringIsRegistered() throws IOException {
        Pattern className = Pattern.compile("\"((?:com|org|io)(?:\\.[a-z]\\w*)+\\.[A-Z][\\w$]*)\"");
        Set<String> named = new HashSet<>();
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                className.matcher(Files.readString(file)).results().forEach(found -> named.add(found.group(1)));
            }
        }

        assertThat(named).contains("org.postgresql.ssl.DefaultJavaSSLFactory").isSubsetOf(reflective);
    }

    /** Caffeine inspects a loader by reflection, and logs a warning when it cannot. */
    @Test
    void noCacheHasALoader() {
        assertThat(usedByVenire().map(JavaClass::getSimpleName))
                .contains("Caffeine")
                .doesNotContain("CacheLoader", "LoadingCache", "AsyncLoadingCache");
    }

    @Test
    void whatLibrariesFindByNameIsRegistered() throws Exception {
        assumeFalse(Program.underTest().isNative(), "only the JVM logs the classes that it loads");
        server.postMessage("/v1/grade", Fixtures.json(Fixtures.request("", "loads classes")), GRADE);
        // Each cache's class extends several others, which are never looked up by name.
        List<Class<?>> caches = Pattern.compile("com\\.github\\.benmanes\\.caffeine\\.cache\\.[PS][SWI][A-Z]+(?= )")
                .matcher(Files.readString(loadedClasses))
                .results()
                .<Class<?>>map(found -> load(found.group()))
                .toList();

        assertThat(caches.stream()
                        .filter(type -> caches.stream().noneMatch(other -> type.equals(other.getSuperclass())))
                        .map(Class::getName))
                .isNotEmpty()
                .isSubsetOf(reflective);
        assertThat(bundles).contains("org.eclipse.jgit.internal.JGitText");
        for (String service : List.of("api.Spi", "core.invocation.AsyncSupport", "core.event.loop.EventLoop")) {
            assertThat("META-INF/services/io.smallrye.faulttolerance." + service)
                    .matches(NativeImageIT::isIncluded);
            assertThat(ServiceLoader.load(load("io.smallrye.faulttolerance." + service)).stream()
                            .map(found -> found.type().getName()))
                    .isSubsetOf(reflective);
        }
    }

    @Test
    void whatTheJsonSchemaValidatorFindsByNameIsRegistered() {
        assertThat(List.of("draft-04/schema", "draft-07/schema", "draft/2019-09/schema", "draft/2020-12/meta/core"))
                .allMatch(name -> getClass().getClassLoader().getResource(name) != null)
                .allMatch(NativeImageIT::isIncluded);
        assertThat(bundles).contains(DefaultMessageSource.BUNDLE_BASE_NAME);
        assertThat(reflective).contains(ITU.class.getName());
    }

    /** Quarkus runs static initialisers at build time, which would freeze that machine's heap size, clock or seed. */
    @Test
    void noClassKeepsWhatItSawOnTheBuildMachine() throws IOException {
        String arguments = Files.readString(SOURCES.resolve("native-image.args"));
        Stream<String> machineDependent = CLASSES.stream()
                .filter(type -> type.getStaticInitializer().stream()
                        .flatMap(block -> block.getCallsFromSelf().stream())
                        .anyMatch(call -> call.getTarget()
                                .getFullName()
                                .matches("java\\.lang\\.(Runtime|System)\\..*|.*(Random|Caffeine).*|.*\\.now\\(.*")))
                .map(JavaClass::getName);

        assertThat(machineDependent)
                .isNotEmpty()
                .allMatch(name -> arguments.matches("(?s).*--initialize-at-run-time=\\S*" + name + ".*"));
        assertThat(arguments).contains("+AddAllCharsets");
    }

    private static Stream<JavaClass> usedByVenire() {
        return CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(Dependency::getTargetClass)
                .distinct();
    }

    private static Class<?> load(String name) {
        try {
            return Class.forName(name);
        } catch (ClassNotFoundException e) {
            throw new AssertionError(name, e);
        }
    }

    private static boolean isIncluded(String resource) {
        return resources.stream().anyMatch(pattern -> pattern.test(resource));
    }

    private static void collect(Message.Builder builder, Set<String> types) {
        if (builder instanceof MapEntry.Builder<?, ?> entry) {
            if (entry.getValue() instanceof Message value) {
                collect(value.toBuilder(), types);
            }
        } else if (types.add(builder.getClass().getName())) {
            String name = builder.getDefaultInstanceForType().getClass().getName();
            types.add(name);
            builder.getDescriptorForType().getEnumTypes().forEach(type -> types.add(name + "$" + type.getName()));
            builder.getDescriptorForType().getFields().stream()
                    .filter(field -> field.getJavaType() == Descriptors.FieldDescriptor.JavaType.MESSAGE)
                    .forEach(field -> collect(builder.newBuilderForField(field), types));
        }
    }
}
