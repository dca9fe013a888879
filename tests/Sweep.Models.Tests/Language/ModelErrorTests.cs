namespace Sweep.Models.Tests.Language;

public sealed class ModelErrorTests
{
    private const string Sir = "dS/dt = -beta*S*I\ndI/dt = beta*S*I - gamma*I\nbeta = 2\ngamma = 1\n";

    [Fact]
    public void An_error_gives_its_place_a_suggestion_the_line_and_a_caret()
    {
        var fault = Assert.Throws<InputException>(() => Model.Parse(Sir + "dR/dt = gama*I", "sir.model"));

        Assert.Equal(
            "sir.model:5:9: 'gama' is not defined; did you mean 'gamma'?\n    dR/dt = gama*I\n            ^",
            fault.Message);
    }

    [Theory]
    [InlineData("x = 2 beta", 7, "write '2*beta'")]
    [InlineData("x = 2beta", 6, "write '2*beta'")]
    [InlineData("x = beta(S + I)", 9, "write 'beta*('")]
    [InlineData("x = S(1 - I)", 6, "write 'S*('")]
    [InlineData("x = (S + I)(1 - I)", 12, "write ')*('")]
    [InlineData("x = betaSI", 5, "write 'beta*S*I'")]
    [InlineData("x = β*S", 5, "did you mean 'beta'?")]
    [InlineData("x = Beta*S", 5, "did you mean 'beta'?")]
    [InlineData("x = S*ln(I)", 7, "natural logarithm")]
    [InlineData("x = S*epx(I)", 7, "did you mean 'exp'?")]
    [InlineData("x = S*pi", 7, "pi()")]
    [InlineData("x = min(S)", 5, "write min(a, b)")]
    [InlineData("x = if(t = 3, S, I)", 8, "'=='")]
    [InlineData("x = (S + I", 5, "never closed")]
    [InlineData("x = S + I)", 10, "no opening bracket")]
    [InlineData("x = S +", 8, "after '+'")]
    [InlineData("x = S/0", 7, "divides by zero")]
    [InlineData("x = S // note", 8, "starts with '#'")]
    [InlineData("x = 0,5", 6, "decimal point")]
    [InlineData("x = 3.9 × 10−5", 11, "write 10^-5 ")]
    [InlineData("x = 3.9·10-12", 9, "write 10^-12 ")]
    [InlineData("x = 10–3*S", 5, "write 10^-3 ")]
    [InlineData("x = 2.7 × 108", 11, "write 10^8 ")]
    [InlineData("R' = gamma*I   (3)", 16, "number of an equation")]
    [InlineData("R' = gamma*(I + S), (2.1c)", 21, "number of an equation")]
    [InlineData("x = 0.3 per day", 9, "in a comment")]
    [InlineData("x = 0.3 [0, 1]", 9, "follows 'in'")]
    [InlineData("x = beta_{h}", 10, "without braces")]
    [InlineData("x = I(t - 5)", 6, "cannot have a delay")]
    [InlineData("x = beta[S + I]", 5, "write 'beta*['")]
    [InlineData("x = 5%", 6, "0.05")]
    [InlineData("x = 1e999", 5, "too large")]
    [InlineData("x = log(0)", 5, "not a finite number")]
    [InlineData("x = 2 in [0, 1]", 5, "x = 2 is outside its range [0, 1]")]
    [InlineData("x = 2 in [3, 1]", 11, "lower end first")]
    [InlineData("x = 2 in (0, 3]", 10, "[0, 1]")]
    [InlineData("x = 2*beta in [0, 9]", 7, "only numbers")]
    [InlineData("x = x + 1", 1, "defined by itself")]
    [InlineData("x = y\ny = z\nz = x", 1, "through y, z")]
    [InlineData("S(0) = N\nN = S(0) + 1", 1, "through N")]
    [InlineData("t = 3", 1, "is time")]
    [InlineData("in = 3", 1, "reserved")]
    [InlineData("beta = 3", 1, "already defined, on line 3")]
    [InlineData("S = 100", 1, "S(0) = ")]
    [InlineData("S' = 1", 1, "already has an equation, on line 1")]
    [InlineData("dR/dx = 1", 3, "write dR/dt")]
    [InlineData("s(0) = 1", 1, "did you mean 'S'?")]
    [InlineData("S(0) = 1 - I", 12, "I(0)")]
    [InlineData("S(0) = N\nN = S + I", 8, "changes with time")]
    [InlineData("S(0) = -1", 8, "not negative")]
    [InlineData("dfe S = t", 9, "changes with time")]
    [InlineData("infected I S", 12, "with commas")]
    [InlineData("infected I, I", 13, "already listed")]
    [InlineData("infected beta", 10, "not a state")]
    [InlineData("infectd I", 1, "did you mean 'infected'?")]
    [InlineData("new S = I\ninfected I", 5, "add it to the 'infected' line")]
    public void A_slip_is_shown_where_it_is_with_its_remedy(string lines, int column, string advice)
    {
        var fault = Assert.Throws<InputException>(() => Model.Parse(Sir + lines)).Diagnostics.Single();

        Assert.Equal((5, column), (fault.Line, fault.Column));
        Assert.Contains(advice, fault.ToString().Split('\n')[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a = (1\nb = 2\nc = 3 3\nd = *")]
    [InlineData("a = q\nb = a\nc = r\nR' = s")]
    public void Independent_faults_come_together_and_cause_no_others(string lines) =>
        Assert.Equal(
            [5, 7, 8], Assert.Throws<InputException>(() => Model.Parse(Sir + lines)).Diagnostics.Select(d => d.Line));

    [Theory]
    [InlineData("", "'infected I'", "'new I = ")]
    [InlineData("infected I", "'new I = ", "new infections")]
    [InlineData("new I = beta*I", "'infected I'", "lists the infected")]
    public void Asking_for_R0_says_which_lines_to_add(string lines, string first, string second)
    {
        var linear = Model.Parse("dI/dt = beta*I - I\nbeta = 2\n" + lines);

        var message = Assert.Throws<InputException>(() => linear.RequireInfection()).Message;

        Assert.Contains(first, message, StringComparison.Ordinal);
        Assert.Contains(second, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("seihcdr", "did you mean 'seihcrd'?")]
    [InlineData("SIR", "did you mean 'sir'?")]
    [InlineData("no/such.model", "there is no file")]
    [InlineData("", "the built-in models are")]
    [InlineData("eta-zeta.toml", "is a study, not a model")]
    [InlineData(".", "is a folder")]
    public void A_model_that_is_not_there_is_named(string name, string advice) =>
        Assert.Contains(
            advice, Assert.Throws<InputException>(() => Model.Load(name)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("bta=1", "did you mean 'beta'?")]
    [InlineData("I=1", "\"I(0)\"")]
    [InlineData("force=1", "is a definition")]
    [InlineData("beta", "name=value")]
    [InlineData("beta=", "expected a number")]
    [InlineData("beta=gamma", "expected a number")]
    [InlineData("beta=0,5", "decimal point")]
    [InlineData("beta=2×10−3", "write 10^-3 ")]
    [InlineData("I0=1", "did you mean 'I(0)'?")]
    [InlineData("beta=1,gamma=2", "its own --set")]
    [InlineData("beta=-1", "beta = -1 is outside its range [0, inf]")]
    [InlineData("I(0)=-1", "outside its range")]
    [InlineData("gamma=2", "set twice")]
    public void A_bad_setting_is_refused(string assignment, string advice)
    {
        var inputs = Model.Parse(Sir + "force = beta*I").Inputs;

        Assert.Contains(
            advice,
            Assert.Throws<InputException>(() => inputs.Parse(["gamma=1", assignment])).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Settings_take_formulas_and_initial_values()
    {
        var inputs = Model.Parse(Sir).Inputs;

        Assert.Equal(
            new Dictionary<string,
            double>
            { ["beta"] = 1.0 / 28, ["I(0)"] = 10 },
            inputs.Parse(["beta = 1/28", "\"I(0)\"=1e1"]));
        Assert.Throws<InputException>(() => inputs.Check(new Dictionary<string, double> { ["beta"] = double.NaN }));
    }
}
