package dev.venire.app;

import dev.venire.app.cli.Main;
import dev.venire.app.cli.analysis.AgreementCommand;
import dev.venire.app.cli.analysis.CalibrateCommand;
import dev.venire.app.cli.analysis.StudyCommand;
import dev.venire.app.cli.analysis.TuneCommand;
import dev.venire.app.cli.analysis.VotesOptions;
import dev.venire.app.cli.check.CheckCommand;
import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.InputOptions;
import dev.venire.app.cli.grade.CompareCommand;
import dev.venire.app.cli.grade.GradeCommand;
import dev.venire.app.cli.grade.RunOptions;
import dev.venire.app.cli.rubric.DraftCommand;
import dev.venire.app.cli.rubric.ReviewCommand;
import dev.venire.app.cli.rubric.RubricCommand;
import dev.venire.app.cli.serve.RehearseCommand;
import dev.venire.app.cli.serve.ServeCommand;
import dev.venire.app.cli.serve.SimulateCommand;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.quarkus.runtime.annotations.RegisterResourceBundle;
import io.quarkus.runtime.annotations.RegisterResources;

/**
 * Registers what a GraalVM native image must keep beyond what Quarkus's extensions register: the commands and options,
 * which picocli reads by reflection, and the classes and resources that libraries look up by name. {@code
 * NativeImageIT} checks the list.
 */
@RegisterForReflection(
        targets = {
            Main.class,
            GradeCommand.class,
            CompareCommand.class,
            CheckCommand.class,
            RubricCommand.class,
            DraftCommand.class,
            ReviewCommand.class,
            ServeCommand.class,
            SimulateCommand.class,
            RehearseCommand.class,
            CalibrateCommand.class,
            AgreementCommand.class,
            StudyCommand.class,
            TuneCommand.class,
            RunOptions.class,
            VotesOptions.class,
            ConfigOption.class,
            InputOptions.class
        },
        classNames = {
            "picocli.CommandLine$AutoHelpMixin",
            "org.eclipse.jgit.internal.JGitText",
            "com.ethlo.time.ITU",
            "org.postgresql.ssl.DefaultJavaSSLFactory",
            "com.google.rpc.BadRequest",
            "com.google.rpc.ErrorInfo",
            "com.google.rpc.LocalizedMessage",
            "com.google.rpc.Status",
            "com.google.rpc.RetryInfo",
            "com.github.benmanes.caffeine.cache.PSMS",
            "com.github.benmanes.caffeine.cache.PSMW",
            "com.github.benmanes.caffeine.cache.PSWMS",
            "com.github.benmanes.caffeine.cache.SSMS",
            "com.github.benmanes.caffeine.cache.SSMSA",
            "com.github.benmanes.caffeine.cache.SSMSW",
            "com.github.benmanes.caffeine.cache.SSMW",
            "io.smallrye.faulttolerance.standalone.StandaloneSpi",
            "io.smallrye.faulttolerance.core.invocation.CompletionStageSupport",
            "io.smallrye.faulttolerance.vertx.VertxFutureSupport",
            "io.smallrye.faulttolerance.vertx.VertxEventLoop"
        })
@RegisterResources(
        globs = {
            "META-INF/services/io.smallrye.faulttolerance.*",
            "report/*",
            "contracts/*",
            "draft/**",
            "draft-0*/schema"
        })
@RegisterResourceBundle(bundleName = "org.eclipse.jgit.internal.JGitText")
final class NativeImageConfig {
    /** Quarkus overlooks this annotation where it is repeated, so the second bundle needs a class of its own. */
    @RegisterResourceBundle(bundleName = "jsv-messages")
    static final class JsonSchemaMessages {
        private JsonSchemaMessages() {}
    }

    private NativeImageConfig() {}
}
