"""Jobs with several species, and what they should give: exact laws, and a particle simulation."""

import numpy as np
from scipy.integrate import solve_ivp


def maxwellian(density, temperature, velocity=0):
    component = {"density": density, "temperature": temperature, "velocity": velocity}
    return {"type": "maxwellians", "components": [component]}


def species(name, mass, initial, **keys):
    return {"name": name, "mass": mass, "initial": initial, **keys}


def mixture(dimension, members, end, outputs=5, accuracy=None, **keys):
    return {"dimension": dimension, "species": members, "time": {"end": end, "outputs": outputs},
            "solver": {"accuracy": accuracy, "threads": 1}, **keys}


def own_series(result, index, key):
    return np.array([record["species"][index][key] for record in result["moments"]])


def exchange(job, times, rates=None):
    """Velocities and temperatures, by time and species, under isotropic kernels with these constant total rates."""
    d, members = job["dimension"], job["species"]
    parts = [member["initial"]["components"][0] for member in members]
    m, n = np.array([member["mass"] for member in members], float), np.array([part["density"] for part in parts])
    u = np.array([np.broadcast_to(part["velocity"], d) for part in parts], float)
    energy = m * (u ** 2).sum(1) / 2 + [d * np.mean(part["temperature"]) / 2 for part in parts]
    mu = m / (m[:, None] + m)
    meets = (1 if rates is None else np.array(rates)) * n * [[not member.get("fixed")] for member in members]

    def rate(_, state):
        u, energy = state[len(m):].reshape(-1, d), state[:len(m)]
        gap = 2 * (energy[:, None] - energy) + (m - m[:, None]) * (u @ u.T)
        return np.concatenate([-(meets * mu * (1 - mu) * gap).sum(1),
                               -((meets * mu)[:, :, None] * (u[:, None] - u)).sum(1).ravel()])
    states = solve_ivp(rate, (0, times[-1]), np.concatenate([energy, u.ravel()]), "DOP853", times, rtol=1e-13,
                       atol=1e-14).y.T
    u = states[:, len(m):].reshape(len(times), -1, d)
    return u, (2 * states[:, :len(m)] - m * (u ** 2).sum(2)) / d


def exchange_error(job, result, rates=None):
    """The largest, in each species' own thermal units."""
    velocities, temperatures = exchange(job, [record["time"] for record in result["moments"]], rates)
    return max(max(np.abs(own_series(result, a, "temperature") / temperatures[:, a] - 1).max(),
                   np.abs((own_series(result, a, "velocity") - velocities[:, a]).T
                          / np.sqrt(temperatures[:, a] / member["mass"])).max())
               for a, member in enumerate(job["species"]))


class KrookWu:
    """Two species that are each a BKW solution, of one temperature 1 and one K(t), for constant rates.

    In Fourier space such a species is (1 - (1 - K) x) exp(-K x), with x = |xi|^2/(2 mass). A collision shares x out as
    (1 - s) x and s x, where s = 2 mu (1 - mu)(1 - cos theta). So 1 - K falls at the sum over partners of density times
    rate times the mean of s (1 - s), and the rate of the second species with itself is what makes the two sums equal.
    """

    def __init__(self, dimension, masses=(1, 3), densities=(1, 0.5), start=0.72):
        self.dimension, self.masses, self.densities, self.start = dimension, masses, densities, start
        share = 2 * masses[0] * masses[1] / sum(masses) ** 2
        unlike, like = (s - s * s * (1 + 1 / dimension) for s in (share, 0.5))
        self.decay = densities[0] * like + densities[1] * unlike
        self.second_rate = (self.decay - densities[0] * unlike) / (densities[1] * like)

    def formula(self, index):
        d, m, k = self.dimension, self.masses[index], self.start
        square = f"{m}*({'+'.join(f'v{axis}^2' for axis in 'xyz'[:d])})"
        height = self.densities[index] * (m / (2 * np.pi * k)) ** (d / 2)
        return f"{height!r}*exp(-{square}/{2 * k})*(1+{(1 - k) / (2 * k)!r}*({square}/{k}-{d}))"

    def job(self, accuracy):
        members = [species(name, self.masses[a], {"type": "expression", "f": self.formula(a)})
                   for a, name in enumerate("ab")]
        strength = self.second_rate / (2 * np.pi * (self.dimension - 1))
        return mixture(self.dimension, members, 6, 4, accuracy,
                       pairs=[{"between": ["b", "b"], "kernel": {"strength": strength}}])

    def f(self, index, time, *axes):
        d, m, k = self.dimension, self.masses[index], 1 - (1 - self.start) * np.exp(-self.decay * time)
        square = m * sum(v ** 2 for v in np.meshgrid(*axes, indexing="ij"))
        return (self.densities[index] * (m / (2 * np.pi * k)) ** (d / 2) * np.exp(-square / (2 * k))
                * (1 + (1 - k) / (2 * k) * (square / k - d)))


def scatter(random, relative, alpha):
    """New relative velocities, for the angular law of variable soft spheres."""
    speed = np.linalg.norm(relative, axis=1, keepdims=True)
    cosine = 2 * random.random(speed.shape) ** (1 / alpha) - 1
    aside = np.cross(relative, random.normal(size=relative.shape))
    return cosine * relative + speed * np.sqrt(1 - cosine ** 2) * aside / np.linalg.norm(aside, axis=1, keepdims=True)


def draw(job, count, random):
    """Each species' velocities, from its one Maxwellian."""
    parts = [(member["mass"], member["initial"]["components"][0]) for member in job["species"]]
    return [part["velocity"] + random.normal(size=(round(count * part["density"]), 3))
            * np.sqrt(np.divide(part["temperature"], mass)) for mass, part in parts]


def simulate(job, times, count, seed, start=draw):
    """Bird's method in 3D with B = g^exponent/(4 pi) times the VSS law, and `count` particles to a unit of density.
    Gives each species' velocities at each time."""
    random = np.random.default_rng(seed)
    exponent, alpha = job["kernel"]["exponent"], job["kernel"].get("alpha", 1)
    groups = start(job, count, random)
    sizes, v = [len(group) for group in groups], np.concatenate(groups)
    m = np.repeat([float(member["mass"]) for member in job["species"]], sizes)[:, None]
    density, now, states = len(v) / count, 0, []
    for time in times:
        # A particle is in at most one pair of a batch, so a batch is a small part of them.
        while now < time:
            bound = (2 * np.linalg.norm(v - v.mean(0), axis=1).max()) ** exponent
            step = min(time - now, 0.05 / (density * bound))
            one, other = random.choice(len(v), (2, random.poisson(len(v) * density * bound * step / 2)), replace=False)
            hits = random.random(len(one)) * bound < np.linalg.norm(v[one] - v[other], axis=1) ** exponent
            one, other = one[hits], other[hits]
            change = (scatter(random, v[one] - v[other], alpha) - (v[one] - v[other])) / (m[one] + m[other])
            v[one] += m[other] * change
            v[other] -= m[one] * change
            now += step
        states.append(np.split(v.copy(), np.cumsum(sizes)[:-1]))
    return states


def deviations(job, result, count, seed=1, start=draw):
    """How far each species' velocity, pressures and energy flux along x are from the simulation, in its noise."""
    records = result["moments"][1:]
    found = []
    for record, state in zip(records, simulate(job, [record["time"] for record in records], count, seed, start)):
        for own, v in zip(record["species"], state):
            mass = own["mass_density"]
            pairs = [(own["velocity"][0], v[:, 0]), (own["momentum_flux"][0][0] / mass, v[:, 0] ** 2),
                     (own["momentum_flux"][1][1] / mass, v[:, 1] ** 2),
                     (2 * own["energy_flux"][0] / mass, v[:, 0] * (v ** 2).sum(1))]
            found += [(value - sample.mean()) / sample.std() * np.sqrt(len(v)) for value, sample in pairs]
    return np.array(found)
