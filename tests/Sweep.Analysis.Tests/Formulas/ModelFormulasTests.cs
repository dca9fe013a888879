using CsCheck;
using Sweep.Analysis.Formulas;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Tests.Formulas;

public class ModelFormulasTests
{
    private const string HostAndVector = """
        dS/dt = L - force*S/N - mu*S
        dI/dt = force*S/N - (gamma + mu)*I
        dR/dt = gamma*I - mu*R
        dU/dt = M - a*c*U*I/N - nu*U
        dW/dt = a*c*U*I/N - nu*W
        N = S + I + R
        infected I, W
        new I = force*S/N
        new W = a*c*U*I/N
        L = 10
        M = 1000
        a = 0.3
        b = 0.5
        c = 0.4
        mu = 0.001
        nu = 0.1
        gamma = 0.2
        S(0) = 100

        """;

    private const string Closed = "infected I\nN = 1000\nbeta = 0.4\ngamma = 0.1\nS(0) = N - I(0)\nI(0) = 1\n";

    [Fact]
    public void A_label_with_a_comma_is_quoted_whole()
    {
        var model = Model.Parse("""
            index i = 'Washington, DC'
            S[i] -> I[i]: beta[i]*S[i]*I[i]
            I[i] -> S[i]: I[i]
            infected I
            beta[i] = 2
            S[i](0) = 1
            """);

        var formulas = new FormulaSurvey(new ModelFamily(model, new Dictionary<string, double>(), []), []).Formulas;

        Assert.Equal("beta['Washington, DC']*S['Washington, DC'](0)", formulas.R0);
    }

    [Theory]
    [InlineData("sir", "beta*k/(mu1*(mu1 + mu2 + alpha))")]
    [InlineData("seiqr", "beta*A*(sigma + mu + pi)/(mu*(sigma + mu)*(pi + mu + gamma))")]
    [InlineData("ssmir", "p*Lambda*(beta1*mu + beta2*alpha)/(mu*(mu + alpha)*(mu + delta + gamma))")]
    [InlineData(
        "sveiqmr",
        "sigma*mu*(beta*(epsilon*omega + mu)*(rho*phi + mu) + xi*(1 - epsilon)*tau1*(rho*phi + mu)"
        + " + xi*epsilon*omega*(1 - rho)*tau2)"
        + "/((xi + mu)*(epsilon*omega + mu)*(rho*phi + mu)*(sigma + mu)*(theta1 + theta2 + gamma3 + mu))")]
    [InlineData(
        "seihcrd",
        "(1 - eta)*Lambda*gamma/(mu*(gamma + mu)*(alpha + kappa + mu_I + mu))*(beta0*(1 - zeta)"
        + " + (beta1*(sigma + mu_c + mu) + beta2*delta)*(alpha*(1 - zeta) + zeta*(alpha + kappa + mu_I + mu))"
        + "/((omega + delta + mu_h + mu)*(sigma + mu_c + mu) - sigma*delta))")]
    public void The_papers_get_their_own_formula_and_no_longer_one(string name, string published)
    {
        var model = Model.Load(name);

        var formulas = AssertFormulas(model.Text, published);

        var length =
            formulas.Where.Reverse().Aggregate(formulas.R0, (text, k) => text.Replace(k.Key, $"({k.Value})")).Length;
        Assert.InRange(length, 1, 1.2 * published.Length);
    }

    [Fact]
    public void A_small_model_reads_as_in_a_textbook()
    {
        var formulas = ModelAnalysis.Of(Model.Load("sisv")).Formulas;

        Assert.Equal("beta*(phi*sigma + theta + mu)/((gamma + mu)*(phi + theta + mu))", formulas.R0);
        Assert.Equal(["(theta + mu)/(phi + theta + mu)", "phi/(phi + theta + mu)", "0"], formulas.DiseaseFree.Values);
        Assert.Equal("-gamma/(gamma + mu)", formulas.Elasticities["gamma"]);
        Assert.Empty(formulas.Notes);
    }

    [Theory]
    [InlineData(HostAndVector + "force = a*b*W", "sqrt(a^2*b*c*M*mu/(L*nu^2*(gamma + mu)))")]
    [InlineData(
        HostAndVector + "force = a*b*W + direct*I\ndirect = 0.1",
        "direct/(2*(gamma + mu)) + sqrt(direct^2/(4*(gamma + mu)^2) + a^2*b*c*M*mu/(L*nu^2*(gamma + mu)))")]
    [InlineData(
        "-> S: r*S*(1 - S/K)\nS -> A: a*S*A*exp(-g*tau)\nS -> B: b*S*B\nA -> : g*A\nB -> : k1*B\ninfected A, B\n"
        + "r = 1\nK = 90\na = 0.02\nb = 0.01\ng = 0.2\nk1 = 0.3\ntau = 2\nS(0) = 1",
        "max(a*K*exp(-g*tau)/g, b*K/k1)")]
    [InlineData(
        "f = beta*S*(I + 0.3*A)/N\nS -> I: p*f\nS -> A: (1 - p)*f\nI -> R: gamma*I\nA -> R: A/3.5\np = 0.6\n"
        + "infected I, A\nN = 1000\nbeta = 0.4\ngamma = 0.1\nS(0) = N - I(0)\nI(0) = 1",
        "beta*(p/gamma + 1.05*(1 - p))")]
    [InlineData(
        "dT/dt = s + r*T*(1 - T/K) - b*T*V\ndV/dt = b*T*V - c*V\ninfected V\nnew V = b*T*V\n"
        + "s = 2\nr = 0.5\nK = 100\nb = 0.01\nc = 0.4\nT(0) = 1",
        "b/c*K/2*(1 + sqrt(1 + 4*s/(r*K)))")]
    [InlineData(
        "index k = 1..6\nS -> I[1]: beta*S*sum(I)\nI[k] -> : (g + mu)*I[k]\n"
        + "-> I[2]: g*I[1]\n-> I[3]: g*I[2]\n-> I[4]: g*I[3]\n-> I[5]: g*I[4]\n-> I[6]: g*I[5]\n"
        + "infected I\nnew I[1] = beta*S*sum(I)\nbeta = 0.5\ng = 1\nmu = 0.1\nS(0) = 1 - I[1](0)\nI[1](0) = 0.01",
        "beta/mu*(1 - (g/(g + mu))^6)")]
    public void Each_kind_of_model_gets_its_known_formula(string text, string known) => AssertFormulas(text, known);

    [Fact]
    public void A_formula_that_needs_an_input_to_stay_put_says_so()
    {
        var text =
            "S -> I: beta*S*I/N\nI -> R: gamma*I\nS -> V: phi*S\nV -> I: 0.1*beta*V*I/N\nphi = 0 in [0, 1]\n" + Closed;

        var unvaccinated = ModelFormulas.Of(Model.Parse(text));
        var vaccinated = ModelFormulas.Of(Model.Parse(text), new Dictionary<string, double> { ["phi"] = 0.1 });
        var balanced = ModelFormulas.Of(Model.Load("seihcrd-living"));

        Assert.Equal("beta/gamma", unvaccinated.R0);
        Assert.Equal(["The formulas hold only while phi = 0."], unvaccinated.Notes);
        Assert.Equal("0.1*beta/gamma", vaccinated.R0);
        Assert.Equal(["The formulas hold only while Lambda = mu."], balanced.Notes);
        Assert.Null(balanced.Elasticities["mu"]);
    }

    [Theory]
    [InlineData(3, "polynomial of degree 3")]
    [InlineData(16, "too long")]
    public void Where_there_is_no_formula_a_note_says_why(int groups, string reason)
    {
        var formulas = ModelFormulas.Of(Model.Parse(TestModels.AgeStructured(groups)));

        Assert.Null(formulas.R0);
        Assert.Contains(reason, Assert.Single(formulas.Notes));
        Assert.All(formulas.Elasticities.Values, Assert.Null);
    }

    /// <summary>
    /// Reads the formulas back as a user would, and compares them with a known R0 and its derivatives.
    /// </summary>
    private static ModelFormulas AssertFormulas(string text, string known)
    {
        var formulas = ModelFormulas.Of(Model.Parse(text));
        Assert.True(formulas.R0 is not null, string.Join(' ', formulas.Notes));
        var model = Model.Parse(text + string.Concat(formulas.Where.Select(k => $"\n{k.Key} = {k.Value}")));
        Expr Read(string formula) => new OutputBinder(model).BindSeries(formula);
        var r0 = Read(known);
        bool IsPinned(string name) => formulas.Notes.Contains($"The formulas hold only while {name} = 1.");
        var elasticities = formulas.Elasticities.Where(elasticity => !IsPinned(elasticity.Key));
        Expr[] expected =
            [r0, .. elasticities.Select(e => Expr.Variable(e.Key) * r0.Derivative(Expr.Variable(e.Key)) / r0)];
        Expr[] actual = [Read(formulas.R0), .. elasticities.Select(elasticity => Read(elasticity.Value))];

        Gen.Double[0.3, 1].Array[model.Parameters.Count].Check(5, shares =>
        {
            var set = model.Parameters.Zip(shares, (parameter, share) => (parameter.Name, parameter.Value * share));
            var family = new ModelFamily(model, set.ToDictionary(), []);
            Assert.All(
                family.Bind(expected).Zip(family.Bind(actual)),
                pair => Near.Relative(pair.First.Value, pair.Second.Value, 1e-10, 1e-12));
        });
        return formulas;
    }
}
