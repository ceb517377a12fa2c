package org.gearsloth.daemon.internal.control;

import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.Config;
import org.gearsloth.daemon.Controller;

/** Finds controllers, on the class path or in a jar of their own. */
public final class Controllers {
    private Controllers() {}

    public static Controller of(Config config) {
        return config.controllerJar().map(Controllers::inJar).orElseGet(() -> named(config.controllerName()));
    }

    /** The function for tasks that name no controller. Its controller may be a program in another language. */
    public static String defaultFunction(Config config) {
        return config.controllerFunction()
                .orElseGet(() -> function(
                        config.controllerJar().map(jar -> inJar(jar).name()).orElse(config.controllerName())));
    }

    public static Controller named(String name) {
        Set<String> known = new TreeSet<>();
        for (Controller controller : ServiceLoader.load(Controller.class)) {
            if (controller.name().equals(name)) {
                return controller;
            }
            known.add(controller.name());
        }
        throw new ConfigException("Unknown controller \"" + name + "\"; "
                + (known.isEmpty() ? "none is installed" : "the known ones are " + String.join(", ", known)));
    }

    static String function(String name) {
        return name + "Controller";
    }

    private static Controller inJar(Path jar) {
        if (!Files.isReadable(jar)) {
            throw new ConfigException("Cannot read the controller's jar " + jar);
        }
        try {
            // It stays open for as long as the controller runs.
            ClassLoader loader =
                    new URLClassLoader(new URL[] {jar.toUri().toURL()}, Controllers.class.getClassLoader());
            for (Controller controller : ServiceLoader.load(Controller.class, loader)) {
                if (Files.isSameFile(
                        jar,
                        Path.of(controller
                                .getClass()
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toURI()))) {
                    return controller;
                }
            }
        } catch (IOException | URISyntaxException | LinkageError e) {
            throw new ConfigException("Cannot load a controller from " + jar + ": " + e, e);
        }
        throw new ConfigException(jar + " names no controller in META-INF/services/" + Controller.class.getName());
    }
}
