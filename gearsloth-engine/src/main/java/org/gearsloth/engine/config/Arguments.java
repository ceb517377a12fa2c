package org.gearsloth.engine.config;

import com.beust.jcommander.JCommander;
import com.beust.jcommander.ParameterDescription;
import com.beust.jcommander.ParameterException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.task.internal.input.Spelling;
import org.jspecify.annotations.Nullable;

/**
 * Fills JCommander objects from a GNU-style command line. JCommander alone has no clusters such as {@code -ire}, splits
 * values at {@code =}, and quotes whole arguments in its errors, passwords and all.
 */
public final class Arguments {
    private static final Set<Class<?>> NUMBERS = Set.of(int.class, Integer.class, long.class, Long.class);

    private final Map<String, ParameterDescription> known = new HashMap<>();
    private final Set<String> switchesSeen = new HashSet<>();
    private final List<String> flags = new ArrayList<>();
    private final List<String> operands = new ArrayList<>();
    private final Deque<String> rest;

    private Arguments(JCommander commander, String[] args) {
        rest = new ArrayDeque<>(List.of(args));
        commander.createDescriptions();
        for (ParameterDescription flag : commander.getParameters()) {
            for (String name : flag.getParameter().names()) {
                known.put(name, flag);
            }
        }
    }

    /**
     * Sets the {@code @Parameter}s of the targets and of their delegates. Each is a boolean or takes one value.
     *
     * @return the arguments that are not flags, in order
     * @throws UsageException for an unknown flag or a missing value
     */
    public static List<String> parse(String[] args, Object... targets) {
        Arguments arguments = new Arguments(commander(targets), args);
        arguments.split();
        try {
            commander(targets).parse(arguments.flags.toArray(new String[0]));
        } catch (ParameterException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        return List.copyOf(arguments.operands);
    }

    private static JCommander commander(Object... targets) {
        JCommander commander = new JCommander();
        commander.setExpandAtSign(false);
        commander.setAllowParameterOverwriting(true);
        for (Object target : targets) {
            commander.addObject(target);
        }
        return commander;
    }

    private void split() {
        while (!rest.isEmpty()) {
            String arg = rest.remove();
            int equals = arg.indexOf('=');
            String name = equals < 0 ? arg : arg.substring(0, equals);
            String value = equals < 0 ? null : arg.substring(equals + 1);
            if (arg.equals("--")) {
                operands.addAll(rest);
                rest.clear();
            } else if (arg.startsWith("--")) {
                add(name, value);
            } else if (name.startsWith("-") && name.length() > 1) {
                for (int i = 1; i < name.length(); i++) {
                    add("-" + name.charAt(i), i == name.length() - 1 ? value : null);
                }
            } else {
                operands.add(arg);
            }
        }
    }

    private void add(String name, @Nullable String attached) {
        ParameterDescription flag = known.get(name);
        if (flag == null) {
            // Whatever is stuck to the name may be a password.
            String shown = name.replaceFirst("(?s)[^\\w?-].*", "...");
            throw new UsageException("unknown option " + shown + (shown.matches("--[\\w-]+") ? nearest(shown) : ""));
        }
        Class<?> type = flag.getParameterized().getType();
        if (type != boolean.class && type != Boolean.class) {
            String value = value(name, attached);
            if (NUMBERS.contains(type) && !value.matches("\\d{1,9}")) {
                throw new UsageException(name + " takes a whole number from 0 to 999999999");
            }
            flags.add(name);
            flags.add(value);
        } else if (attached != null) {
            throw new UsageException(name + " takes no value");
        } else if (switchesSeen.add(flag.getLongestName())
                || flag.getLongestName().equals("--verbose")) {
            // JCommander would turn a repeated switch off again.
            flags.add(name);
        }
    }

    private String nearest(String name) {
        List<String> names =
                known.keySet().stream().filter(each -> each.startsWith("--")).toList();
        return Spelling.likeliest(name, names)
                .map(nearest -> "; the nearest is " + nearest)
                .orElse("");
    }

    private String value(String name, @Nullable String attached) {
        String value = attached != null ? attached : rest.poll();
        if (value == null
                || value.isBlank()
                || value.equals("--")
                || (attached == null && value.matches("(?s)-\\D.*"))) {
            throw new UsageException(name + " needs a value");
        }
        return value;
    }
}
