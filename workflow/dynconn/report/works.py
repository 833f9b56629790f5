"""The works that methods texts cite. A page lists those that its text names."""

WORKS = {
    "Ablin et al. 2018": (
        "Ablin, Cardoso and Gramfort (2018). Faster independent component analysis by "
        "preconditioning with Hessian approximations. IEEE Transactions on Signal Processing 66."
    ),
    "Abraham et al. 2014": (
        "Abraham et al. (2014). Machine learning for neuroimaging with scikit-learn. Frontiers in"
        " Neuroinformatics 8."
    ),
    "Aharon et al. 2006": (
        "Aharon, Elad and Bruckstein (2006). K-SVD: an algorithm for designing overcomplete "
        "dictionaries for sparse representation. IEEE Transactions on Signal Processing 54."
    ),
    "Allen et al. 2000": (
        "Allen, Josephs and Turner (2000). A method for removing imaging artifact from continuous"
        " EEG recorded during functional MRI. NeuroImage 12."
    ),
    "Allen et al. 2014": (
        "Allen, Damaraju, Plis, Erhardt, Eichele and Calhoun (2014). Tracking whole-brain "
        "connectivity dynamics in the resting state. Cerebral Cortex 24."
    ),
    "Anderson 2001": (
        "Anderson (2001). A new method for non-parametric multivariate analysis of variance. "
        "Austral Ecology 26."
    ),
    "Benjamini and Hochberg 1995": (
        "Benjamini and Hochberg (1995). Controlling the false discovery rate: a practical and "
        "powerful approach to multiple testing. Journal of the Royal Statistical Society B 57."
    ),
    "Bigdely-Shamlo et al. 2015": (
        "Bigdely-Shamlo, Mullen, Kothe, Su and Robbins (2015). The PREP pipeline: standardized "
        "preprocessing for large-scale EEG analysis. Frontiers in Neuroinformatics 9."
    ),
    "Blondel et al. 2008": (
        "Blondel, Guillaume, Lambiotte and Lefebvre (2008). Fast unfolding of communities in large "
        "networks. Journal of Statistical Mechanics, P10008."
    ),
    "Bro and Kiers 2003": (
        "Bro and Kiers (2003). A new efficient method for determining the number of components in"
        " PARAFAC models. Journal of Chemometrics 17."
    ),
    "Dan et al. 2024": (
        "Dan, Pale, Amirshahi et al. (2024). SzCORE: Seizure Community Open-Source Research "
        "Evaluation framework for the validation of electroencephalography-based automated "
        "seizure detection algorithms. Epilepsia."
    ),
    "Desikan et al. 2006": (
        "Desikan et al. (2006). An automated labeling system for subdividing the human cerebral "
        "cortex on MRI scans into gyral based regions of interest. NeuroImage 31."
    ),
    "Esteller et al. 2001": (
        "Esteller, Echauz, Tcheng, Litt and Pless (2001). Line length: an efficient feature for "
        "seizure onset detection. Proceedings of the 23rd IEEE EMBS Conference."
    ),
    "Fischl et al. 1999": (
        "Fischl, Sereno, Tootell and Dale (1999). High-resolution intersubject averaging and a "
        "coordinate system for the cortical surface. Human Brain Mapping 8."
    ),
    "Freedman and Lane 1983": (
        "Freedman and Lane (1983). A nonstochastic interpretation of reported significance levels. "
        "Journal of Business and Economic Statistics 1."
    ),
    "Goldman et al. 2002": (
        "Goldman, Stern, Engel and Cohen (2002). Simultaneous EEG and fMRI of the alpha rhythm. "
        "NeuroReport 13."
    ),
    "Gramfort et al. 2013": (
        "Gramfort et al. (2013). MEG and EEG data analysis with MNE-Python. Frontiers in "
        "Neuroscience 7."
    ),
    "Granger 1969": (
        "Granger (1969). Investigating causal relations by econometric models and cross-spectral "
        "methods. Econometrica 37."
    ),
    "Hipp et al. 2012": (
        "Hipp, Hawellek, Corbetta, Siegel and Engel (2012). Large-scale cortical correlation "
        "structure of spontaneous oscillatory activity. Nature Neuroscience 15."
    ),
    "Haufe et al. 2013": (
        "Haufe, Nikulin, Müller and Nolte (2013). A critical assessment of connectivity measures "
        "for EEG data: a simulation study. NeuroImage 64."
    ),
    "Holm 1979": (
        "Holm (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics 6."
    ),
    "Hyvärinen and Smith 2013": (
        "Hyvärinen and Smith (2013). Pairwise likelihood ratios for estimation of non-Gaussian "
        "structural equation models. Journal of Machine Learning Research 14."
    ),
    "Karahan 2015": (
        "Karahan Şenvardar (2015). Tensor Analysis of Neuroimaging Data. PhD thesis, Boğaziçi "
        "University."
    ),
    "Killick et al. 2012": (
        "Killick, Fearnhead and Eckley (2012). Optimal detection of changepoints with a linear "
        "computational cost. Journal of the American Statistical Association 107."
    ),
    "Lachaux et al. 1999": (
        "Lachaux, Rodriguez, Martinerie and Varela (1999). Measuring phase synchrony in brain "
        "signals. Human Brain Mapping 8."
    ),
    "Lehmann and Skrandies 1980": (
        "Lehmann and Skrandies (1980). Reference-free identification of components of "
        "checkerboard-evoked multichannel potential fields. Electroencephalography and Clinical "
        "Neurophysiology 48."
    ),
    "Li et al. 2022": (
        "Li, Feitelberg, Saini, Höchenberger and Scheltienne (2022). MNE-ICALabel: automatically "
        "annotating ICA components with ICLabel in Python. Journal of Open Source Software 7."
    ),
    "MacKinnon and White 1985": (
        "MacKinnon and White (1985). Some heteroskedasticity-consistent covariance matrix "
        "estimators with improved finite sample properties. Journal of Econometrics 29."
    ),
    "Maheshwari 2022": (
        "Maheshwari (2022). Graph Based Analysis of Functional Brain Networks. PhD thesis, IIT "
        "Delhi."
    ),
    "Mahyari 2017": (
        "Mahyari (2017). Dynamic Network Analysis with Applications to Functional Neural "
        "Connectivity. PhD thesis, Michigan State University."
    ),
    "Maris and Oostenveld 2007": (
        "Maris and Oostenveld (2007). Nonparametric statistical testing of EEG- and MEG-data. "
        "Journal of Neuroscience Methods 164."
    ),
    "Montoya Martínez 2014": (
        "Montoya Martínez (2014). Functional Brain Imaging on Mobile Devices by Solving the EEG "
        "Inverse Problem: a Structured Sparsity Approach. PhD thesis, Universidad Carlos III de "
        "Madrid."
    ),
    "Mölder et al. 2021": (
        "Mölder et al. (2021). Sustainable data analysis with Snakemake. F1000Research 10."
    ),
    "Niazy et al. 2005": (
        "Niazy, Beckmann, Iannetti, Brady and Smith (2005). Removal of FMRI environment artifacts "
        "from EEG data using optimal basis sets. NeuroImage 28."
    ),
    "Nichols and Holmes 2002": (
        "Nichols and Holmes (2002). Nonparametric permutation tests for functional neuroimaging: "
        "a primer with examples. Human Brain Mapping 15."
    ),
    "Nolte et al. 2004": (
        "Nolte, Bai, Wheaton, Mari, Vorbach and Hallett (2004). Identifying true brain interaction "
        "from EEG data using the imaginary part of coherency. Clinical Neurophysiology 115."
    ),
    "Pascual-Marqui 2002": (
        "Pascual-Marqui (2002). Standardized low-resolution brain electromagnetic tomography "
        "(sLORETA): technical details. Methods and Findings in Experimental and Clinical "
        "Pharmacology 24."
    ),
    "Pascual-Marqui 2007": (
        "Pascual-Marqui (2007). Instantaneous and lagged measurements of linear and nonlinear "
        "dependence between groups of multivariate time series: frequency decomposition. "
        "arXiv:0711.1455."
    ),
    "Onnela et al. 2005": (
        "Onnela, Saramäki, Kertész and Kaski (2005). Intensity and coherence of motifs in weighted "
        "complex networks. Physical Review E 71."
    ),
    "Perrin et al. 1989": (
        "Perrin, Pernier, Bertrand and Echallier (1989). Spherical splines for scalp potential "
        "and current density mapping. Electroencephalography and Clinical Neurophysiology 72."
    ),
    "Pion-Tonachini et al. 2019": (
        "Pion-Tonachini, Kreutz-Delgado and Makeig (2019). ICLabel: an automated "
        "electroencephalographic independent component classifier, dataset, and website. "
        "NeuroImage 198."
    ),
    "Tenke and Kayser 2001": (
        "Tenke and Kayser (2001). A convenient method for detecting electrolyte bridges in "
        "multichannel electroencephalogram and event-related potential recordings. Clinical "
        "Neurophysiology 112."
    ),
    "Prichard and Theiler 1994": (
        "Prichard and Theiler (1994). Generating surrogate data for time series with several "
        "simultaneously measured variables. Physical Review Letters 73."
    ),
    "Rabiner 1989": (
        "Rabiner (1989). A tutorial on hidden Markov models and selected applications in speech "
        "recognition. Proceedings of the IEEE 77."
    ),
    "Theiler et al. 1992": (
        "Theiler, Eubank, Longtin, Galdrikian and Farmer (1992). Testing for nonlinearity in time"
        " series: the method of surrogate data. Physica D 58."
    ),
    "Thomson 1982": (
        "Thomson (1982). Spectrum estimation and harmonic analysis. Proceedings of the IEEE 70."
    ),
    "Winkler et al. 2014": (
        "Winkler, Ridgway, Webster, Smith and Nichols (2014). Permutation inference for the general"
        " linear model. NeuroImage 92."
    ),
    "Zalesky et al. 2010": (
        "Zalesky, Fornito and Bullmore (2010). Network-based statistic: identifying differences in "
        "brain networks. NeuroImage 53."
    ),
    "Sanchez-Romero and Cole 2021": (
        "Sanchez-Romero and Cole (2021). Combining multiple functional connectivity methods to "
        "improve causal inferences. Journal of Cognitive Neuroscience 33."
    ),
    "Stam et al. 2007": (
        "Stam, Nolte and Daffertshofer (2007). Phase lag index: assessment of functional "
        "connectivity from multi channel EEG and MEG with diminished bias from common sources. "
        "Human Brain Mapping 28."
    ),
    "Vinck et al. 2010": (
        "Vinck, van Wingerden, Womelsdorf, Fries and Pennartz (2010). The pairwise phase "
        "consistency: a bias-free measure of rhythmic neuronal synchronization. NeuroImage 51."
    ),
    "Vinck et al. 2011": (
        "Vinck, Oostenveld, van Wingerden, Battaglia and Pennartz (2011). An improved index of "
        "phase-synchronization for electrophysiological data in the presence of "
        "volume-conduction, noise and sample-size bias. NeuroImage 55."
    ),
}


def cited_works(text: str) -> list[str]:
    """The entries for citations written as `(Holm 1979)` or as `Holm (1979)`."""
    plain = text.replace("(", "")
    return [entry for citation, entry in WORKS.items() if citation in plain]
