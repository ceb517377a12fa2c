package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Ports;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** Headless Chromium. Elements are named by CSS selectors, and looked up anew each time, since the page refreshes. */
final class Browser implements AutoCloseable {
    /** Selenium warns that it has no DevTools classes for this Chromium, which these tests do not use. */
    private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;

    Browser() {
        SELENIUM_LOG.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary("/usr/bin/chromium")
                // Chromium's sandbox cannot start as root or in most containers. No name resolves, so no CDN could.
                .addArguments(
                        "--headless",
                        "--no-sandbox",
                        "--disable-dev-shm-usage",
                        "--disable-gpu",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setCapability("goog:loggingPrefs", Map.of("browser", "WARNING"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                        .usingPort(Ports.free())
                        .withTimeout(Duration.ofSeconds(60))
                        .build(),
                options);
    }

    /** Opens a page on a small, light laptop, and forgets what earlier pages logged. */
    void open(String url) {
        driver.get("about:blank");
        errors();
        emulate(1366, 768, "light");
        driver.get(url);
    }

    void emulate(int width, int height, String scheme) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    Object script(String code, Object... arguments) {
        return driver.executeScript(code, arguments);
    }

    /** The text of each visible element, with single spaces. */
    List<String> texts(String selector) {
        return texts(selector, "e.checkVisibility()");
    }

    /** The same, of those that can be seen down to their last line without scrolling. */
    List<String> inSight(String selector) {
        return texts(
                selector,
                "(box => e.contains(document.elementFromPoint(box.x + box.width / 2, box.bottom - 3)))(e.getBoundingClientRect())");
    }

    private List<String> texts(String selector, String condition) {
        List<?> texts = (List<?>) script(
                "return [...document.querySelectorAll(arguments[0])].filter(e => " + condition
                        + ").map(e => e.innerText)",
                selector);
        return texts.stream()
                .map(text -> String.valueOf(text).replaceAll("\\s+", " ").strip())
                .toList();
    }

    void awaitText(String selector, String text) {
        try {
            Await.until(
                    text + " in " + selector, () -> texts(selector).stream().anyMatch(shown -> shown.contains(text)));
        } catch (AssertionError e) {
            throw new AssertionError(e.getMessage() + "; the page has " + texts("body") + errors(), e);
        }
    }

    void click(String selector) {
        Await.until(selector, () -> !texts(selector).isEmpty());
        driver.findElement(By.cssSelector(selector)).click();
    }

    /** Puts text in the place of a field's own. */
    void type(String selector, String text) {
        click(selector);
        driver.findElement(By.cssSelector(selector)).sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE, text);
    }

    void choose(String list, String value) {
        driver.findElement(By.cssSelector(list + " [value='" + value + "']")).click();
    }

    void reload() {
        driver.navigate().refresh();
    }

    String url() {
        return (String) script("return location.href");
    }

    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    boolean hasFocus(String selector) {
        return (Boolean) script("return document.activeElement.matches(arguments[0])", selector);
    }

    void tabTo(String selector) {
        for (int presses = 0; !hasFocus(selector); presses++) {
            assertThat(presses).as("presses of Tab on the way to " + selector).isLessThan(50);
            press(Keys.TAB);
        }
    }

    /** What the console has complained of since the last time, such as a script's error or a breach of the policy. */
    List<String> errors() {
        return driver.manage().logs().get("browser").getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
