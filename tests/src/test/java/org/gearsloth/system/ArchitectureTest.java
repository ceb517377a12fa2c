package org.gearsloth.system;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The direction of the packages, in the jars that are shipped. */
@Tag("serverless")
class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/") && !location.contains("-tests.jar"))
            .importPackages("org.gearsloth");

    private static final String[] ROLES = {
        "org.gearsloth.injector..",
        "org.gearsloth.runner..",
        "org.gearsloth.ejector..",
        "org.gearsloth.retry..",
        "org.gearsloth.passthrough..",
        "org.gearsloth.admin.."
    };

    @Test
    void thePackagesHaveNoCycles() {
        slices().matching("org.gearsloth.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void everyPackageHasAPackageInfoThatMarksItsNullness() {
        assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
                .filteredOn(each -> !each.isAnnotatedWith(NullMarked.class))
                .isEmpty();
    }

    @Test
    void eachJarDeclaresTheModuleNameThatItsFileNameGave() throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> jars =
                Files.newDirectoryStream(Site.ROOT.resolve("packaging/target/lib"), "gearsloth-*.jar")) {
            for (Path jar : jars) {
                try (JarFile file = new JarFile(jar.toFile())) {
                    String name = file.getManifest().getMainAttributes().getValue("Automatic-Module-Name");
                    assertThat(name)
                            .isEqualTo(jar.getFileName()
                                    .toString()
                                    .replaceFirst("-\\d.*", "")
                                    .replace('-', '.'));
                    assertThat(ModuleFinder.of(jar).find(name)).isPresent();
                    names.add(name);
                }
            }
        }
        assertThat(names).contains("gearsloth.common", "gearsloth.stores", "gearsloth.controller.retry");
    }

    @Test
    void theControllersUseOnlyThePublicApi() {
        noClasses()
                .that()
                .resideInAnyPackage("org.gearsloth.retry..", "org.gearsloth.passthrough..")
                .should()
                .dependOnClassesThat(resideInAnyPackage("org.gearsloth..internal..")
                        .and(not(resideInAnyPackage("org.gearsloth.retry..", "org.gearsloth.passthrough.."))))
                .check(PRODUCT);
    }

    @Test
    void theGearmanLibraryNeedsOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("org.gearsloth.gearman..")
                .should()
                .onlyDependOnClassesThat(
                        resideInAnyPackage("org.gearsloth.gearman..", "java..", "javax..", "org.jspecify..", ""))
                .check(PRODUCT);
    }

    @Test
    void tasksKnowNoSocketsAndNoStore() {
        noClasses()
                .that()
                .resideInAPackage("org.gearsloth.task..")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("java.net..", "org.gearsloth.store..", "org.gearsloth.daemon.."))
                .check(PRODUCT);
    }

    @Test
    void sqlStaysInTheAdapters() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.gearsloth.stores..")
                .and()
                // It writes on the application's own connection.
                .doNotHaveFullyQualifiedName("org.gearsloth.client.Inbox")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("java.sql..", "org.sqlite..", "com.mysql..", "org.postgresql.."))
                .check(PRODUCT);
    }

    @Test
    void onlyATransitionChangesTheStateOfATask() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Transitions.class)
                .should()
                .callMethod(StoredTask.class, "in", TaskState.class)
                .check(PRODUCT);
    }

    @Test
    void nothingDependsOnARole() {
        for (String role : ROLES) {
            classes()
                    .that()
                    .resideInAPackage(role)
                    .should()
                    .onlyHaveDependentClassesThat()
                    .resideInAPackage(role)
                    .check(PRODUCT);
        }
    }
}
